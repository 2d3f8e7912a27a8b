// The views of models and of rejection, in a real VS Code.
import { test } from 'vitest';
import { useWorkbench } from '../support/workbench';

const SQUARE = 'param a = 1 in [1, 3]\nu ~ Uniform(0, a)\nv = u^2';
const { editor, holds, sees, press, openLab } = useWorkbench({
  'model.sampler': 'x ~ Uniform(0, 2*pi)\ny = min(sin(x), 0.7)\nexpect y ~ Uniform(-1, 0.7)\n',
  'square.sampler': SQUARE,
});

test('a transform is shown with its input, and a wrong claim is judged', async () => {
  await openLab('model.sampler');
  await sees('h2', 'From x to y');
  await sees('.verdict.fail', 'The claim on y is wrong');
  await editor().choose('Variable', 'x');
  await sees('h2', 'Ziggurat, 32 layers');
});

test('the choice of a variable lapses when an edit removes it', async () => {
  await openLab('model.sampler');
  await editor().choose('Variable', 'x');
  await sees('h2', 'Ziggurat, 32 layers');
  await editor().setText(SQUARE);
  await sees('h2', 'From u to v');
});

test('the Estimates tab averages a typed formula, and the width can be moved', async () => {
  await openLab('square.sampler');
  await sees('h2', 'From u to v');
  await editor().choose('Variable', 'u');
  await sees('h2', 'Ziggurat');
  await press('Estimates');
  await editor().lab.getByRole('textbox').last().fill('4*sqrt(1 - u^2)');
  await editor().page.keyboard.press('Enter');
  await sees('.note', 'exact 3.14159');
  await editor().lab.getByRole('slider', { name: 'Kernel width' }).fill('1');
  await sees('.legend', /width 0\.16/);
});

test('an answer stands at the end of its line until the model changes, and the methods can be raced', async () => {
  await openLab('square.sampler');
  await editor().setText('u ~ Uniform(0, 1)\nestimate E(u^2)');
  await sees('.view-lines', /≈\s0\.33\d*\s±.*exact\s0\.333333/, editor().page);
  await editor().setText('u ~ Uniform(0, 3)\nestimate E(u^2)');
  await sees('.view-lines', /exact\s3$/, editor().page);
  await press('Estimates');
  await sees('.answer', /^(2\.99|3)/);
  await press('Race the methods');
  await sees('tbody th', /Plain.*Antithetic.*Stratified.*Sobol.*Importance/);
});

test('the Pair and Sweep tabs draw', async () => {
  await openLab('square.sampler');
  await editor().choose('Variable', 'u');
  await sees('h2', 'Ziggurat');
  await press('Pair');
  await sees('h2', 'u against v,Marginal of v,Marginal of u');
  await press('Sweep');
  await sees('.legend', 'a = 1a = 1.5a = 2a = 2.5a = 3');
});

test('Tune moves the slider to the fewest trials', async () => {
  await openLab('square.sampler');
  await editor().setText(
    'param b = 0.5 in [0.1, 0.99]\nx ~ Gamma(2.5, rate = 1) using rejection from Gamma(2, rate = b)',
  );
  await press('Tune');
  await sees('.note', /Fewest trials, 1.1272, at b = 0.8\./);
  await holds('b', '0.8');
});

test('a bound that is too small is refused, and drawn', async () => {
  await openLab('square.sampler');
  await editor().setText('x ~ Beta(5, 5) using rejection from Uniform(0, 1) bound 2');
  await sees('.notice.error', 'the least is 2.4609375');
  await sees('.legend', 'what would really be drawn');
});

test('a chain is stepped, played and tuned, and one that is stuck is told what it missed', async () => {
  await openLab('square.sampler');
  await editor().setText('param s = 0.2 in [0.1, 10]\nx ~ Normal(0, 1) using metropolis step s');
  await sees('.verdict.pass', /1,000,000 states fit the law \(R-hat/);
  // NumPy gives 114.33, from the chain on a grid of 3,000 points.
  await sees('.note', /Autocorrelation time \d+; by theory 114\./);
  await press('Step');
  await sees('.sentence', /Move 1\. From x = .*, propose x = .*The ratio/);
  await press('Play');
  await sees('.sentence', /Move [4-9]\./);
  await press('Pause');
  await press('Tune');
  await sees('.note', /By theory the autocorrelation time is least, 4\.39/);
  await editor().setText('x ~ 0.5*Normal(-10, 1) + 0.5*Normal(10, 1) using slice step 1 start 10');
  await sees('.verdict.fail', 'never visited the mode at -10, which holds 50%');
  await editor().choose('Method', 'Ziggurat');
  await sees('.verdict.pass', '1,000,000 draws fit the law');
});
