// Which lab belongs to which document. It is one value, changed by one pure function, which returns what to do in VS Code.

export interface Pair {
  id: string;
  uri: string;
  /** That of its tab. No two are the same, since VS Code tells nothing else about a tab that is not loaded. */
  title: string;
  /** After a reload, VS Code loads a lab only when its tab is first shown. */
  isLoaded: boolean;
  /** A file that was just saved with the text of this untitled document. If the document now closes, that was Save As. */
  savedAs?: string;
}

export type PairingEvent =
  /** The lab of a document is wanted. A new one would get this id. */
  | { type: 'asked'; uri: string; freshId: string }
  /** VS Code has loaded a lab from before a reload, with what that had stored. An older one stored no id. */
  | { type: 'restored'; id?: string; uri: string; freshId: string }
  | { type: 'labClosed'; id: string }
  /** The titles of all the labs' tabs. */
  | { type: 'tabs'; titles: string[] }
  /** VS Code empties an untitled document before it closes it. */
  | { type: 'edited'; uri: string; isEmptied?: boolean }
  /** `twins` are the untitled documents that have the same text. */
  | { type: 'saved'; uri: string; twins: string[] }
  | { type: 'untitledClosed'; uri: string }
  /** Of a file or a folder. */
  | { type: 'renamed'; from: string; to: string };

/**
 * create: make a panel, with what is stored under the id. adopt: take over the panel that VS Code has loaded.
 * follow: send the lab its document. closeTab: close its tab, and forget: drop what is stored.
 */
export interface Effect {
  type: 'create' | 'adopt' | 'reveal' | 'follow' | 'closeTab' | 'forget';
  pair: Pair;
}

interface Step {
  pairs: Pair[];
  effects: Effect[];
}

export const afterReload = (pairs: Pair[]): Pair[] =>
  pairs.map(({ id, uri, title }) => ({ id, uri, title, isLoaded: false }));

/** A name that is taken gets its folder's, and then a number. */
function titleFor(uri: string, others: Pair[]): string {
  const [name, folder] = decodeURIComponent(uri.replace(/[?#].*/, ''))
    .replace(/^[^:]*:/, '')
    .split('/')
    .reverse();
  for (let count = 0; ; count++) {
    const title = `Lab: ${name}${count === 0 ? '' : ` (${count === 1 && folder ? folder : count + 1})`}`;
    if (others.every((other) => other.title !== title)) return title;
  }
}

const without = (pairs: Pair[], id: string): Pair[] => pairs.filter((pair) => pair.id !== id);

function loaded(pairs: Pair[], id: string, uri: string, type: Effect['type']): Step {
  const others = without(pairs, id);
  const pair = { id, uri, title: titleFor(uri, others), isLoaded: true };
  return { pairs: [...others, pair], effects: [{ type, pair }] };
}

function dropped(pairs: Pair[], gone: Pair[], ...types: Effect['type'][]): Step {
  const effects = gone.flatMap((pair) => types.map((type) => ({ type, pair })));
  return { pairs: pairs.filter((pair) => !gone.includes(pair)), effects };
}

/** Moves each lab for which `placeOf` gives a document. The lab of a file that was overwritten goes with that file. */
function moved(pairs: Pair[], placeOf: (pair: Pair) => string | undefined): Step {
  const places = pairs.map(placeOf);
  const overwritten = pairs.filter(({ uri }, i) => !places[i] && places.includes(uri));
  const step = dropped(pairs, overwritten, 'closeTab', 'forget');
  pairs.forEach(({ id, title, isLoaded }, i) => {
    const uri = places[i];
    if (!uri) return;
    const next = isLoaded
      ? loaded(step.pairs, id, uri, 'follow')
      : { pairs: [...without(step.pairs, id), { id, uri, title, isLoaded }], effects: [] };
    step.pairs = next.pairs;
    step.effects.push(...next.effects);
  });
  return step;
}

function asked(pairs: Pair[], uri: string, freshId: string): Step {
  const own = pairs.filter((pair) => pair.uri === uri);
  const pair = own.find(({ isLoaded }) => isLoaded) ?? own.at(0);
  if (pair?.isLoaded) return { pairs, effects: [{ type: 'reveal', pair }] };
  // VS Code offers no way to show a tab that is not loaded, so a new panel takes its place and its state.
  const step = loaded(pairs, pair?.id ?? freshId, uri, 'create');
  return pair ? { ...step, effects: [{ type: 'closeTab', pair }, ...step.effects] } : step;
}

export function updatePairs(pairs: Pair[], event: PairingEvent): Step {
  const where = (holds: (pair: Pair) => boolean): Pair[] => pairs.filter(holds);
  switch (event.type) {
    case 'asked':
      return asked(pairs, event.uri, event.freshId);
    case 'restored': {
      // The document may have been renamed since the lab stored its address.
      const known = pairs.find(({ id }) => id === event.id);
      return loaded(pairs, known && !known.isLoaded ? known.id : event.freshId, known?.uri ?? event.uri, 'adopt');
    }
    case 'labClosed':
      return dropped(
        pairs,
        where(({ id }) => id === event.id),
        'forget',
      );
    case 'tabs':
      return dropped(
        pairs,
        where(({ isLoaded, title }) => !isLoaded && !event.titles.includes(title)),
        'forget',
      );
    case 'saved':
      return {
        pairs: pairs.map((pair) => (event.twins.includes(pair.uri) ? { ...pair, savedAs: event.uri } : pair)),
        effects: [],
      };
    case 'edited': {
      const own = where(({ uri }) => uri === event.uri);
      if (event.isEmptied && own.some(({ savedAs }) => savedAs))
        return moved(pairs, (pair) => (own.includes(pair) ? pair.savedAs : undefined));
      return {
        pairs: pairs.map((pair) => (own.includes(pair) && pair.savedAs ? { ...pair, savedAs: undefined } : pair)),
        effects: own.filter(({ isLoaded }) => isLoaded).map((pair) => ({ type: 'follow', pair })),
      };
    }
    case 'untitledClosed': {
      // The next untitled document gets the same name, and must not get this one's lab.
      const own = where(({ uri }) => uri === event.uri);
      return own.some(({ savedAs }) => savedAs)
        ? moved(pairs, (pair) => (own.includes(pair) ? pair.savedAs : undefined))
        : dropped(pairs, own, 'closeTab', 'forget');
    }
    case 'renamed': {
      const { from, to } = event;
      return moved(pairs, ({ uri }) => (`${uri}/`.startsWith(`${from}/`) ? to + uri.slice(from.length) : undefined));
    }
  }
}
