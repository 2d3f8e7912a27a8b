// The formulas that a user types. They may also call a family's density, CDF or quantile function, by our name or by a library's.
import { Refusal, type Span } from '../base/diagnostics';
import { listInWords } from '../base/format';
import { familyNamed } from '../families';
import type { Family } from '../families/family';
import type { Formula } from '../functions';
import type { Composite } from '../functions/composite';
import { call, constant, isConstant } from '../functions/tree';
import { spanOf, type Cursor } from './cursor';
import { matchArguments, withVariance, type TypedArgument } from './familyArguments';
import { familyCall, type Gives } from './familyFunctions';
import { FormulaParser } from './formulaParser';
import { LIBRARY_FUNCTIONS, librarySignature, type LibraryFunction } from './libraries';
import { parseMember, seesChoice } from './members/parser';
import type { FamilyDistribution, WrittenInterval } from './model';
import { factorsOf, lawInFormula, type Scope } from './names';
import { CLOSERS } from './operatorParser';
import { fromTemplate } from './resolve';
import type { Token } from './tokens';

/** The call of a library's function, if the arguments fit its parameters. */
function libraryCall(f: LibraryFunction, [{ formula: x }, ...typed]: TypedArgument[], span: Span): Formula | undefined {
  const values = new Map(
    typed.flatMap(({ label, formula }): [string, Formula][] => (label ? [[label.text, formula]] : [])),
  );
  const unnamed = typed.filter(({ label }) => !label);
  if ([...values.keys()].some((name) => !f.parameters.some((each) => each.name === name))) return undefined;
  for (const { name, default: usual } of f.parameters) {
    const formula = values.get(name) ?? unnamed.shift()?.formula ?? (usual === undefined ? undefined : constant(usual));
    if (!formula) return undefined;
    values.set(name, formula);
  }
  if (unnamed.length > 0) return undefined;
  const args = f.values.map((template, i) => ({
    name: f.family.parameters[i].name,
    formula: { span, ...fromTemplate(template, values) },
  }));
  const [shift, scale] = ['loc', 'scale'].map((name, usual) =>
    f.library === 'SciPy' && values.has(name) && !isConstant(values.get(name) as Formula, usual)
      ? values.get(name)
      : undefined,
  );
  const member: FamilyDistribution = { kind: 'family', family: f.family, args, supports: [], span };
  if (f.gives === 'quantile') {
    const quantile = familyCall(member, 'quantile', x);
    const scaled = scale
      ? call('*', call('where', call('<', constant(0), scale), scale, constant(NaN)), quantile)
      : quantile;
    return shift ? call('+', shift, scaled) : scaled;
  }
  const shifted = shift ? call('-', x, shift) : x;
  const standard = familyCall(member, f.gives === 'pdf' ? 'pdf' : 'cdf', scale ? call('/', shifted, scale) : shifted);
  const value =
    f.gives === 'sf'
      ? call('-', constant(1), standard)
      : f.gives === 'pdf' && scale
        ? call('/', standard, scale)
        : standard;
  return f.isLogarithm ? call('log', value) : value;
}

/** A law that stands as a term of a mixture. */
export interface LawTerm extends Composite {
  law: FamilyDistribution;
}

export class ModelFormulaParser extends FormulaParser {
  /** Whether a family may stand as a factor, as it does in a mixture. */
  takesLaws = false;

  /** A family's name, which comes next, and its parameters, or what picks them. `variable` is the one being drawn. */
  family(family: Family, variable = ''): FamilyDistribution {
    const { cursor } = this;
    const name = cursor.next();
    const opener = cursor.take('(', '[');
    const { typed, comma } = opener ? this.labelled([')', ']']) : { typed: [], comma: undefined };
    // Brackets may be those of an interval, as in Uniform[0, 1). Of whole numbers, a round one would leave its end out.
    const closers = opener?.text === '[' ? [']', ')'] : [')', ']'];
    if (opener) cursor.close(opener, ...closers.slice(0, family.discrete ? 1 : 2));
    if (comma && typed.length > family.parameters.length) throw comma;
    const span = cursor.since(name);
    if (seesChoice(cursor, this.scope)) return parseMember(this, cursor, this.scope, { family, typed, span }, variable);
    return {
      kind: 'family',
      family,
      args: matchArguments(family, name.isLatex ? withVariance(family, typed, cursor.text) : typed, span, cursor.text),
      supports: [],
      span,
    };
  }

  protected override calledLaw(token: Token): Formula | undefined {
    const { cursor } = this;
    const family = this.takesLaws && /^\p{Lu}/u.test(token.text) ? familyNamed(token.text) : undefined;
    if (family) {
      const law = this.family(family);
      const term: LawTerm = {
        law,
        define: () => {
          throw lawInFormula(token);
        },
      };
      return { ...call(term), span: law.span };
    }
    // Books use a capital psi for several functions.
    if (token.isLatex && token.text === 'Psi')
      throw new Refusal('books differ on Ψ: write out its formula, or "digamma"', spanOf(token));
    // In a book, φ is the density of the standard normal law, and Φ its CDF.
    const name = token.text === 'φ' || (token.isLatex && token.text === 'phi') ? 'dnorm' : token.text;
    const forms = LIBRARY_FUNCTIONS.filter((each) => each.name === name);
    const gives = /^(pdf|pmf|cdf|quantile)$/i.exec(name)?.[0].toLowerCase();
    if (!gives && forms.length === 0) return undefined;
    // In LaTeX, qt(1 - t) is a product if the model has a q and a t.
    if (token.isLatex && forms[0]?.gives === 'quantile' && factorsOf(name, this.scope)) return undefined;
    cursor.next();
    const closer = CLOSERS.get(cursor.peek().text) ?? ')';
    const value = this.bracketed(closer, () =>
      gives
        ? this.ownCall(gives === 'cdf' || gives === 'quantile' ? gives : 'pdf')
        : this.foreignCall(forms, token, closer),
    );
    return { ...value, span: cursor.since(token) };
  }

  private ownCall(gives: Gives): Formula {
    const { cursor } = this;
    const family = cursor.peek().kind === 'name' ? familyNamed(cursor.peek().text) : undefined;
    const x = gives === 'quantile' ? 'p' : 'x';
    if (!family) throw cursor.unexpected(`a family and then ${x}, as in ${gives}(Normal(0, 1), ${x})`);
    const distribution = this.family(family);
    if (!cursor.take(',')) throw cursor.unexpected(`"," and ${x}, as in ${gives}(Normal(0, 1), ${x})`);
    return familyCall(distribution, gives, this.formula());
  }

  private foreignCall(forms: LibraryFunction[], name: Token, closer: string): Formula {
    const { typed } = this.labelled([closer]);
    const span = this.cursor.since(name);
    const inLogs =
      forms[0].library === 'R' && forms[0].gives !== 'quantile'
        ? typed.find(({ label }) => label?.text === 'log')
        : undefined;
    const [first, ...rest] = typed.filter((each) => each !== inLogs);
    const startsWithX =
      first && (!first.label || (forms[0].gives === 'quantile' ? /^[pq]$/ : /^[xqk]$/).test(first.label.text));
    const value = startsWithX ? forms.map((f) => libraryCall(f, [first, ...rest], span)).find(Boolean) : undefined;
    if (!value)
      throw new Refusal(
        `${forms[0].library}'s ${name.text} is read as ${listInWords(forms.map(librarySignature), 'or')}`,
        span,
      );
    return inLogs && !isConstant(inLogs.formula, 0) ? call('log', value) : value;
  }
}

export const parseFormula = (cursor: Cursor, scope: Scope): Formula => new ModelFormulaParser(cursor, scope).formula();
export const parseInterval = (cursor: Cursor, scope: Scope): WrittenInterval =>
  new ModelFormulaParser(cursor, scope).interval();
