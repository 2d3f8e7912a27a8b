// What activation can do without, the parser and the families above all. It is a bundle of its own.

export { EXPORTED_LAYERS, LANGUAGES } from '../core/codegen/languages';
export { nameProblem } from '../core/codegen/names';
export { replaceFile } from '../node/files';
export { hoverAt } from './language/hover';
export { hintsOf, lensesOf, outlineOf } from './language/structure';
export { completionsAt, signatureHelpAt } from './language/typing';
export { toCsv } from '../core/datafiles/sheet';
