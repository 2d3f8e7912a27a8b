// A variable that the user typed is identified by its name. Any other gets a serial number, and a label for messages.
import { fold, type Tree } from './tree';

let made = 0;

/** An identity that no other variable has, whatever its label. No typed name has a "#", which starts a comment. */
export const newIdentity = (label: string): string => `${labelOf(label)}#${++made}`;

/** What a message calls a variable, or a column that is named after one. */
export const labelOf = (identity: string): string => identity.replace(/#\d+/g, '');

/** Makes equal parts of trees one and the same node. */
export class Interner<Op> {
  private readonly ids = new Map<unknown, number>();
  private readonly nodes = new Map<string, Tree<Op>>();

  intern(tree: Tree<Op>): Tree<Op> {
    if (this.ids.has(tree)) return tree;
    return fold(tree, (node, args: Tree<Op>[]) => {
      if (this.ids.has(node)) return node;
      const key = this.keyOf(node, args);
      const known = this.nodes.get(key) ?? (node.kind === 'call' ? { ...node, args } : node);
      this.nodes.set(key, known);
      this.idOf(known);
      return known;
    });
  }

  private keyOf(node: Tree<Op>, args: Tree<Op>[]): string {
    if (node.kind === 'call') return String([node.op, ...args].map((each) => this.idOf(each)));
    return node.kind === 'name' ? `$${node.name}` : `#${node.value}`;
  }

  private idOf(thing: unknown): number {
    if (!this.ids.has(thing)) this.ids.set(thing, this.ids.size);
    return this.ids.get(thing) as number;
  }
}
