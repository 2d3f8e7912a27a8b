// A family that is drawn by its recipe, or from its standard member.
import { formatNumber } from '../../base/format';
import { familyNamed } from '../../families';
import { RULES, type Family } from '../../families/family';
import type { Recipe } from '../../families/variates';
import type { Formula } from '../../functions';
import { call, constant, isConstant, substitute, variable } from '../../functions/tree';
import { locationAndScale, memberOf } from '../../language/members/laws';
import type { FamilyDistribution } from '../../language/model';
import { fromTemplate, parameterFormulas, type Bindings } from '../../language/resolve';
import type { DensityLaw } from '../../laws/density/densityLaw';
import { standardMember } from '../../model/standard';
import { conditionsOn } from '../../sampling/familyStep';
import { codeOf, draw, toCode, UNIFORM, type Code } from '../code';
import { Block, type SourceFile } from '../sourceFile';
import { withQuantiles } from './inversion';
import { plus, times } from './logarithm';
import { tabledDraw } from './tabled';

function memberDraw(file: SourceFile, family: Family, member?: DensityLaw): Code {
  if (file.language.generator.includes(family.name)) return draw(family.name);
  const law = member ?? memberOf(family);
  return file.shared(law, () => tabledDraw(file, `standard ${family.name}`, law));
}

const scopeOf = (names: string[]): Bindings => new Map(names.map((name) => [name, variable(name)]));

class RecipeWriter {
  constructor(
    private readonly file: SourceFile,
    private readonly block: Block,
    /** What the procedures that it needs are named after. */
    private readonly stem: string,
  ) {}

  /** Adds the statements that it needs, none of which exits. */
  value(recipe: string | Recipe, scope: Bindings): Code {
    const { file, stem } = this;
    if (typeof recipe === 'string') return toCode(fromTemplate(recipe, scope));
    if ('standard' in recipe) return memberDraw(file, familyNamed(recipe.standard) as Family);
    if ('method' in recipe) {
      const { name, note, parameters, recipe: own } = recipe.method;
      const args = recipe.args.map((arg) => this.value(arg, scope));
      if (file.language.generator.includes(name)) return draw(name, ...args);
      const write = (block: Block) => new RecipeWriter(file, block, name).ending(own, scopeOf(parameters));
      return file.once(recipe.method, () => file.define(['draw', name], note, parameters, write))(...args);
    }
    if ('steps' in recipe && !recipe.until) return this.value(...this.upToLast(recipe.steps, scope));
    if ('when' in recipe) {
      const test = this.value(recipe.when, scope);
      if (test.kind === 'number') return this.value(test.value ? recipe.yes : recipe.no, scope);
      if (typeof recipe.yes === 'string' && typeof recipe.no === 'string')
        return call('where', test, this.value(recipe.yes, scope), this.value(recipe.no, scope));
    }
    return this.apart(recipe, scope, stem);
  }

  /** As a procedure of its own. */
  private apart(recipe: Recipe, scope: Bindings, stem: string): Code {
    const { file } = this;
    const names = [...new Set([...scope.values()].flatMap((value) => (value.kind === 'name' ? [value.name] : [])))];
    const write = (block: Block) => new RecipeWriter(file, block, stem).ending(recipe, scope);
    return file.define(['draw', stem, 'case'], 'One case of its method.', names, write)(...names.map(variable));
  }

  private upToLast(steps: Record<string, string | Recipe>, outer: Bindings): [string | Recipe, Map<string, Formula>] {
    const [parts, scope] = [Object.entries(steps), new Map(outer)];
    for (const [name, part] of parts.slice(0, -1)) scope.set(name, this.block.set(name, this.value(part, scope)));
    return [parts[parts.length - 1][1], scope];
  }

  /** The rest of a procedure. It gives the result, or ends in a loop. */
  ending(recipe: string | Recipe, scope: Bindings): Code | undefined {
    const { block } = this;
    if (typeof recipe === 'string' || 'standard' in recipe || 'method' in recipe) return this.value(recipe, scope);
    if ('when' in recipe) {
      const { yes } = recipe;
      block.exit(
        this.value(recipe.when, scope),
        typeof yes === 'string' ? this.value(yes, scope) : this.apart(yes, scope, this.stem),
      );
      return this.ending(recipe.no, scope);
    }
    if ('search' in recipe) return void this.search(recipe.search.map((text) => this.value(text, scope)));
    if (!recipe.until) return this.ending(...this.upToLast(recipe.steps, scope));
    block.repeat();
    const [last, inner] = this.upToLast(recipe.steps, scope);
    const name = Object.keys(recipe.steps).at(-1) as string;
    const result = block.set(name, this.value(last, inner));
    return void block.exit(this.value(recipe.until, inner.set(name, result)), result);
  }

  private search([first, ...terms]: Code[]): void {
    const { block } = this;
    const [a, b] = terms.map((term, i) => block.set('ab'[i], term));
    const [left, mass, k] = ['left', 'mass', 'k'].map(block.fresh);
    const code = (text: string): Code => codeOf(text, [left, mass, k]);
    block.assign(left, UNIFORM);
    block.assign(mass, first);
    block.assign(k, constant(0));
    block.repeat();
    block.exit(code(`${left} < ${mass} or ${mass} <= 0`), variable(k), 'a search from 0 upward');
    block.assign(left, code(`${left} - ${mass}`));
    block.assign(k, code(`${k} + 1`));
    block.assign(mass, times(variable(mass), plus(a, call('/', b, variable(k)))));
  }
}

function isInRange(value: Formula, [low, high]: readonly number[]): Formula {
  if (low === -Infinity) return call('<', call('abs', value), constant(high));
  // The ranges are open, and the double next to a closed end would be hard to read.
  const [from, to] = [low, high].map((end) => (Number.isFinite(end) ? Math.round(end) + 0 : end));
  const above = call(low === from ? '<' : '<=', constant(from), value);
  return call('and', above, call(high === to ? '<' : '<=', value, constant(to)));
}

/** `values` gives the params and the variables. A parameter that is drawn and leaves its range makes the draw NaN. */
export function familyDraw(
  file: SourceFile,
  stem: string,
  distribution: FamilyDistribution,
  bindings: Bindings,
  values: Bindings,
): Code {
  const { family } = distribution;
  const args = parameterFormulas(distribution).map((formula) => withQuantiles(file, substitute(formula, values)));
  const drawn = family.parameters.filter((_, i) => args[i].kind !== 'number');
  const scope: Bindings = new Map(
    family.parameters.map(({ name }, i) => [name, args[i].kind === 'number' ? args[i] : variable(name)]),
  );
  const { generator } = file.language;
  const member = generator.includes('gamma') && family.draw ? undefined : standardMember(distribution, bindings);
  const [location, scale] = locationAndScale(family, scope).map((each) => toCode(each));
  const shifted = (standard: Code): Code => plus(location, times(scale, standard));
  const recipe = family.draw as Recipe;
  if (drawn.length === 0 && member) return shifted(memberDraw(file, family, member));
  if (drawn.length === 0 && 'method' in recipe)
    return shifted(new RecipeWriter(file, new Block(String), stem).value(recipe, scope));
  const fixed = family.parameters.map(({ name }, i) =>
    args[i].kind === 'number' ? `${name} = ${formatNumber(args[i].value)}` : name,
  );
  const note = `${family.name}(${fixed.join(', ')})${drawn.length > 0 ? ', or NaN if a parameter is out of its range' : ''}.`;
  const write = (block: Block): Code => {
    const tests = [
      ...drawn.map(({ name, rule }) => isInRange(variable(name), RULES[rule].range)),
      ...conditionsOn(distribution, scope),
    ];
    const isValid = toCode(tests.reduce((all, test) => call('and', all, test), constant(1)));
    if (!isConstant(isValid, 1)) block.exit(isValid, constant(NaN), undefined, true);
    return shifted(
      member ? memberDraw(file, family, member) : new RecipeWriter(file, block, stem).value(recipe, scope),
    );
  };
  return file.define(
    ['draw', stem],
    note,
    family.parameters.map(({ name }) => name),
    write,
  )(...args);
}
