// The outline, the code lenses and the inlay hints.
import * as vscode from 'vscode';
import { parameterHints } from '../../core/editing/hints';
import type { Statement } from '../../core/language/model';
import { parseLeniently } from '../../core/language/parse';
import { rangeOf } from '../documents';

/** A longer model is a table of weights, and parsing it here would hold up other extensions. */
const MOST_CHARACTERS = 200_000;

const { Constant, Variable, Function, Boolean, Interface } = vscode.SymbolKind;
const KINDS = {
  param: Constant,
  function: Function,
  draw: Variable,
  transform: Function,
  multivariate: Variable,
  expect: Boolean,
  compare: Interface,
};

function statementsOf(document: vscode.TextDocument): Statement[] {
  const text = document.getText();
  return text.length > MOST_CHARACTERS ? [] : parseLeniently(text).model.statements;
}

export const outlineOf = (document: vscode.TextDocument): vscode.DocumentSymbol[] =>
  statementsOf(document).flatMap((statement) => {
    if (statement.kind === 'given' || statement.kind === 'correlate') return [];
    if (statement.kind === 'estimate') {
      const range = rangeOf(document, statement.span);
      const method = statement.estimator?.name ?? '';
      return new vscode.DocumentSymbol(`estimate ${statement.text}`, method, vscode.SymbolKind.Number, range, range);
    }
    const { kind, span } = statement;
    const targets = 'targets' in statement ? statement.targets : [statement.target];
    const rest = document.getText(rangeOf(document, { start: targets[targets.length - 1].span.end, end: span.end }));
    const detail = rest.trim().replace(/\s+/g, ' ').slice(0, 80);
    return targets.map(({ name, span: own }) => {
      const label = kind === 'expect' || kind === 'compare' ? `${kind} ${name}` : name;
      return new vscode.DocumentSymbol(label, detail, KINDS[kind], rangeOf(document, span), rangeOf(document, own));
    });
  });

export function lensesOf(document: vscode.TextDocument): vscode.CodeLens[] {
  if (!vscode.workspace.getConfiguration('samplerLab', document).get('codeLens')) return [];
  return statementsOf(document)
    .flatMap((statement) => ('targets' in statement ? statement.targets : []))
    .map(({ name, span }) => {
      const command = { command: 'samplerLab.openLab', arguments: [document.uri, { variable: name }] };
      return new vscode.CodeLens(rangeOf(document, span), { title: `Show ${name} in the lab`, ...command });
    });
}

export function hintsOf(document: vscode.TextDocument): vscode.InlayHint[] {
  const text = document.getText();
  return (text.length > MOST_CHARACTERS ? [] : parameterHints(text)).map(({ offset, name }) =>
    Object.assign(new vscode.InlayHint(document.positionAt(offset), `${name} =`, vscode.InlayHintKind.Parameter), {
      paddingRight: true,
    }),
  );
}
