// The side bar's list of examples, by topic.
import * as vscode from 'vscode';
import { LANGUAGE } from './documents';
import { readExamples, type Example } from './examples';

export class ExampleTree implements vscode.TreeDataProvider<string | Example> {
  private examples: Example[] | undefined;

  constructor(private readonly root: vscode.Uri) {}

  async getChildren(parent?: string | Example): Promise<(string | Example)[]> {
    this.examples ??= await readExamples(this.root);
    if (parent) return this.examples.filter(({ topic }) => topic === parent);
    return [...new Set(this.examples.map(({ topic }) => topic))];
  }

  getTreeItem(node: string | Example): vscode.TreeItem {
    const { Expanded, Collapsed } = vscode.TreeItemCollapsibleState;
    if (typeof node === 'string')
      return new vscode.TreeItem(node, node === this.examples?.[0].topic ? Expanded : Collapsed);
    return {
      label: node.title,
      tooltip: new vscode.MarkdownString().appendCodeblock(node.text, LANGUAGE),
      command: { title: 'Open', command: 'samplerLab.explore', arguments: [node.text.trimEnd()] },
    };
  }
}
