// The pairing of documents with labs, against a small model of what VS Code does.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { afterReload, updatePairs } from '../../../src/extension/pairing';
import { generated } from '../../support/models';

/** A document is an object, so that one which takes over another's name is still another. */
class Workbench {
  documents = [];
  /** A tab remembers the document for which it was made, and holds the state that its lab stored. */
  tabs = [];
  pairs = [];
  stored = new Map();
  count = 0;

  send(event, loading) {
    const { pairs, effects } = updatePairs(this.pairs, { ...event, freshId: `lab ${++this.count}` });
    this.pairs = pairs;
    for (const { type, pair } of effects) {
      const { id, uri, title } = pair;
      const tab = loading ?? this.tabs.find((each) => (each.isLoaded ? each.id === id : each.title === title));
      if (type === 'create') {
        const owner = this.stored.get(id) ?? this.at(uri);
        this.stored.set(id, owner);
        this.tabs.push({ id, uri, title, owner, isLoaded: true, text: this.at(uri).text });
      }
      if (type === 'adopt' || type === 'follow')
        Object.assign(tab, { id, uri, title, isLoaded: true, text: this.at(uri).text });
      if (type === 'closeTab') this.tabs = this.tabs.filter((each) => each !== tab);
      if (type === 'forget') this.stored.delete(id);
    }
  }

  at(uri) {
    return this.documents.find((document) => document.uri === uri);
  }

  /** Its lab goes with it. */
  remove(document) {
    this.documents = this.documents.filter((each) => each !== document);
  }

  open(uri) {
    if (!this.at(uri)) this.documents.push({ uri, text: `text ${++this.count}` });
    this.send({ type: 'asked', uri });
  }

  edit(uri, text = `text ${++this.count}`) {
    if (!this.at(uri)) return;
    this.at(uri).text = text;
    this.send({ type: 'edited', uri, isEmptied: text === '' });
  }

  discard(uri) {
    if (!this.at(uri)) return;
    this.edit(uri, '');
    this.remove(this.at(uri));
    this.send({ type: 'untitledClosed', uri });
  }

  saveAs(from, to, isEmptiedFirst) {
    const document = this.at(from);
    if (!document || this.tabs.every(({ owner }) => owner !== document)) return;
    this.remove(this.at(to));
    document.uri = to;
    this.send({ type: 'saved', uri: to, twins: [from] });
    if (isEmptiedFirst) this.send({ type: 'edited', uri: from, isEmptied: true });
    this.send({ type: 'untitledClosed', uri: from });
  }

  /** Another file with the same text is saved, and the user goes on typing. */
  saveTwin(uri, twin) {
    this.send({ type: 'saved', uri: twin, twins: [uri] });
    this.edit(uri);
  }

  rename(from, to) {
    const moved = this.documents.filter(({ uri }) => `${uri}/`.startsWith(`${from}/`));
    if (from === to || this.documents.some(({ uri }) => uri.startsWith(to))) return;
    for (const document of moved) document.uri = to + document.uri.slice(from.length);
    this.send({ type: 'renamed', from, to });
  }

  closeTab(index) {
    const [tab] = this.tabs.splice(index, 1);
    if (tab?.isLoaded) this.send({ type: 'labClosed', id: tab.id });
    this.send({ type: 'tabs', titles: this.tabs.map(({ title }) => title) });
  }

  showTab(index) {
    const tab = this.tabs[index];
    if (tab && !tab.isLoaded) this.send({ type: 'restored', id: tab.id, uri: tab.uri }, tab);
  }

  reload() {
    this.pairs = afterReload(JSON.parse(JSON.stringify(this.pairs)));
    for (const tab of this.tabs) tab.isLoaded = false;
    this.send({ type: 'tabs', titles: this.tabs.map(({ title }) => title) });
  }
}

const untitled = fc.constantFrom('untitled:Untitled-1', 'untitled:Untitled-2');
const file = fc.constantFrom(
  'file:///p/a.sampler',
  'file:///q/a.sampler',
  'file:///p/b.sampler',
  'file:///pq/a.sampler',
);
const folder = fc.constantFrom('file:///p', 'file:///q', 'file:///r');
const step = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const anyStep = fc.oneof(
  { weight: 4, arbitrary: step('open', fc.oneof(untitled, file)) },
  step('edit', fc.oneof(untitled, file)),
  step('edit', untitled, fc.constant('')),
  step('discard', untitled),
  step('saveAs', untitled, file, fc.boolean()),
  step('saveTwin', untitled, file),
  step('rename', file, file),
  step('rename', folder, folder),
  step('closeTab', fc.nat(3)),
  step('showTab', fc.nat(3)),
  step('reload'),
);

test('whatever happens, a document has one lab at most, which is its own and shows its text', () => {
  const property = fc.property(fc.array(anyStep, { minLength: 5, maxLength: 40 }), (steps) => {
    const bench = new Workbench();
    for (const [name, ...args] of steps) {
      const before = bench.tabs.map(({ owner }) => owner);
      bench[name](...args);
      const { tabs, documents, pairs, stored } = bench;
      const owners = tabs.map(({ owner }) => owner);
      expect(new Set(owners).size).toBe(tabs.length);
      expect(new Set(tabs.map(({ title }) => title)).size).toBe(tabs.length);
      expect(owners.filter((owner) => !documents.includes(owner))).toEqual([]);
      for (const { uri, text, owner } of tabs.filter(({ isLoaded }) => isLoaded)) expect({ uri, text }).toEqual(owner);
      // No lab is lost while its document lives, and nothing is kept of one that is gone.
      if (name !== 'closeTab')
        expect(before.filter((each) => documents.includes(each) && !owners.includes(each))).toEqual([]);
      expect([pairs.length, stored.size]).toEqual([tabs.length, tabs.length]);
      if (name === 'open') expect(tabs.find(({ owner }) => owner === bench.at(args[0])).isLoaded).toBe(true);
    }
  });
  fc.assert(property, generated(500));
});

test('labs of one name are told apart by their folders', () => {
  const bench = new Workbench();
  for (const uri of ['p/a%20b', 'q/a%20b', 'r/q/a%20b']) bench.open(`file:///${uri}.sampler`);
  expect(bench.tabs.map(({ title }) => title)).toEqual([
    'Lab: a b.sampler',
    'Lab: a b.sampler (q)',
    'Lab: a b.sampler (3)',
  ]);
});

test('two labs that an older version left for one document both follow it', () => {
  const uri = 'file:///a.sampler';
  const restore = (pairs, freshId) => updatePairs(pairs, { type: 'restored', uri, freshId }).pairs;
  const { effects } = updatePairs(['one', 'two'].reduce(restore, []), { type: 'edited', uri });
  expect(effects.map(({ type, pair }) => `${type} ${pair.id}`)).toEqual(['follow one', 'follow two']);
});
