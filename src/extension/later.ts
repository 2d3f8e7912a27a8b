// What needs the parser and the families. It is a bundle of its own, which activation does not load.
export { LANGUAGES } from '../core/codegen/languages';
export { hoverAt } from './language/hover';
export { lensesOf, outlineOf } from './language/structure';
export { completionsAt, signatureHelpAt } from './language/typing';
