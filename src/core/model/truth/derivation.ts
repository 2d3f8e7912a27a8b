// How a law was found, as data, and as a sentence.
import { listInWords } from '../../base/format';

export type Derivation =
  | { kind: 'draw'; name: string }
  | { kind: 'constant' }
  | { kind: 'enumeration' }
  | { kind: 'function'; of: Derivation; branches?: number }
  | { kind: 'operation'; operator: '+' | '*' | 'min' | 'max'; of: Derivation[] }
  | { kind: 'reduction'; op: 'sum' | 'product' | 'order'; name: string; of: Derivation }
  /** `of` is the derivation for one value of what is mixed over. */
  | { kind: 'mixture'; over: Derivation; isDiscrete: boolean; of?: Derivation }
  | { kind: 'reversal'; parent: string; child: string }
  | { kind: 'conditioned'; of: Derivation; isByBayes: boolean };

const OPERATIONS = { '+': 'sum', '*': 'product', min: 'minimum', max: 'maximum' };
const REDUCTIONS = { sum: 'by convolution', product: 'by convolution', order: 'as an order statistic' };

/** A sentence with more steps or names than this would not be read. */
const MOST_TOLD = 4;

/** The steps to a law, and what its result is called in the next. */
interface Told {
  steps: string[];
  result: string;
}

function tell(derivation: Derivation): Told {
  const after = ({ steps }: Told, step: string, result = 'that'): Told => ({ steps: [...steps, step], result });
  switch (derivation.kind) {
    case 'draw':
      return { steps: [], result: derivation.name };
    case 'constant':
      return { steps: [], result: 'a constant' };
    case 'enumeration':
      return { steps: ['a sum over the outcomes of all its draws'], result: 'that' };
    case 'function': {
      const [inner, { branches = 1 }] = [tell(derivation.of), derivation];
      if (derivation.of.kind === 'function' && branches === 1) return inner;
      return after(inner, `a function of ${inner.result}${branches > 1 ? ` by its ${branches} branches` : ''}`);
    }
    case 'operation': {
      const [main, ...others] = derivation.of.toSorted((a, b) => tell(b).steps.length - tell(a).steps.length);
      const names = others.length < MOST_TOLD ? others.map(briefly) : [`${others.length} other parts`];
      const inner = tell(main);
      return after(inner, `the ${OPERATIONS[derivation.operator]} of ${listInWords([inner.result, ...names])}`);
    }
    case 'reduction':
      return after(tell(derivation.of), `${derivation.name} ${REDUCTIONS[derivation.op]}`);
    case 'mixture': {
      const [outer, inner] = [tell(derivation.over), derivation.of && tell(derivation.of)];
      const law = inner?.steps.at(-1) ?? (inner && derivation.of?.kind === 'draw' ? inner.result : undefined);
      const over = `${derivation.isDiscrete ? 'a sum' : 'an integral'} over the values of ${outer.result}`;
      return after(outer, law && inner && inner.steps.length <= 1 ? `${over}, with the law of ${law} at each` : over);
    }
    case 'reversal': {
      const { parent, child } = derivation;
      return {
        steps: [`a sum over the values of ${child}, with the posterior law of ${parent} at each`],
        result: 'that',
      };
    }
    case 'conditioned': {
      const inner = tell(derivation.of);
      const how = derivation.isByBayes ? 'reweighted by Bayes’ rule' : 'cut to where the condition holds';
      return after(inner, `${inner.result === 'that' ? 'that' : `the law of ${inner.result}`} ${how}`);
    }
  }
}

function briefly(derivation: Derivation): string {
  const { steps, result } = tell(derivation);
  return steps.length === 0 ? result : steps.length === 1 ? steps[0] : 'another part';
}

/** Such as "a function of x by its 2 branches, then the sum of that and u". Undefined for a law as it was typed. */
export function derivationInWords(derivation: Derivation): string | undefined {
  const { steps } = tell(derivation);
  const told =
    steps.length > MOST_TOLD ? steps.toSpliced(1, steps.length - 2, `${steps.length - 2} more steps`) : steps;
  return told.join(', then ') || undefined;
}
