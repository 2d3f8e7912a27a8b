// Runs inside a real extension host.
import assert from 'node:assert/strict';
import * as vscode from 'vscode';

const { commands, window, workspace, Uri } = vscode;
const inFolder = (name) => Uri.joinPath(workspace.workspaceFolders[0].uri, name);
const labTabs = () =>
  window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(({ input }) => input instanceof vscode.TabInputWebview);

async function until(holds) {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 300, `never came true: ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

async function openModel(name, text) {
  await workspace.fs.writeFile(inFolder(name), Buffer.from(text));
  return (await window.showTextDocument(inFolder(name), { viewColumn: 1 })).document;
}

const TESTS = {
  async 'the extension sleeps until it is used'() {
    await openModel('other.py', 'a = 3\ny = np.exp(-a * x**2)\n');
    assert.equal(vscode.extensions.getExtension('sampler-lab.sampler-lab').isActive, false);
  },

  async 'a .sampler file activates the extension, which registers every command that it declares'() {
    const extension = vscode.extensions.getExtension('sampler-lab.sampler-lab');
    assert.equal((await openModel('a.sampler', 'x ~ Uniform(2, 3)')).languageId, 'sampler');
    await until(() => extension.isActive);
    const known = await commands.getCommands();
    for (const { command } of extension.packageJSON.contributes.commands) assert.ok(known.includes(command), command);
  },

  async 'with no lab open, the analysis gives squiggles, and a quick fix mends one'() {
    const { uri } = await openModel('b.sampler', 'x ~ density exp(-x)\nk ~ weights [1, -1]');
    const problems = () => vscode.languages.getDiagnostics(uri);
    await until(() => problems().length === 2);
    assert.match(
      problems()
        .map(({ message }) => message)
        .join(),
      /not integrable.*not negative/,
    );
    const [fix] = await commands.executeCommand(
      'vscode.executeCodeActionProvider',
      uri,
      problems()[0].range,
      'quickfix',
    );
    await workspace.applyEdit(fix.edit);
    await until(() => problems().length === 1);
    assert.deepEqual([problems()[0].range.start.line, labTabs()], [1, []]);
  },

  async 'a model has completion, snippets, signature help, hovers, an outline and lenses'() {
    const { uri } = await openModel('c.sampler', 'param a = 2\nx ~ Gamma(a, rate = 4)\ny = x^2\n');
    const ask = (what, ...place) =>
      commands.executeCommand(
        `vscode.execute${what}Provider`,
        uri,
        ...(place.length ? [new vscode.Position(...place)] : []),
      );
    const labels = async (...place) =>
      (await ask('CompletionItem', ...place)).items.map(({ label }) => label.label ?? label);
    assert.ok((await labels(1, 4)).includes('Cauchy'));
    assert.ok((await labels(3, 0)).includes('newmixture'));
    const { signatures, activeParameter } = await ask('SignatureHelp', 1, 14);
    const [{ label, parameters }] = signatures;
    assert.equal(label.slice(...parameters[activeParameter].label), 'rate | scale');
    assert.match(
      (await ask('Hover', 2, 4))[0].contents[0].value,
      /data:image\/svg[^]*c = 1 · mean 0.5 · variance 0.125/,
    );
    assert.deepEqual(
      (await ask('DocumentSymbol')).map(({ name }) => name),
      ['a', 'x', 'y'],
    );
    assert.deepEqual(
      (await ask('CodeLens')).map(({ command }) => command.title),
      ['Show x in the lab', 'Show y in the lab'],
    );
    await window.showTextDocument(inFolder('a.sampler'));
  },

  async 'the lab opens beside its file, once'() {
    await commands.executeCommand('samplerLab.openLab');
    await commands.executeCommand('samplerLab.buildTable', inFolder('a.sampler'), { layers: 8 });
    await until(() => labTabs().length > 0);
    assert.deepEqual(
      labTabs().map(({ label, group }) => [label, group.viewColumn]),
      [['Lab: a.sampler', 2]],
    );
  },

  async 'Save Samples writes draws of the model'() {
    await commands.executeCommand('samplerLab.saveSamples', inFolder('a.sampler'), {
      draws: 500,
      target: inFolder('draws.csv'),
    });
    const [header, ...values] = String(await workspace.fs.readFile(inFolder('draws.csv')))
      .trim()
      .split('\n');
    assert.deepEqual([header, values.filter((x) => x > 2 && x < 3).length], ['x', 500]);
  },

  async 'Export Sampler Code writes a file and opens it, and Export Report writes a page'() {
    const options = { language: 'python', name: 'draw', target: inFolder('draw.py') };
    await commands.executeCommand('samplerLab.exportCode', inFolder('a.sampler'), options);
    assert.match(window.activeTextEditor.document.getText(), /Uniform\(2, 3\)[^]*def draw\(rng, size\)/);
    await commands.executeCommand('samplerLab.exportReport', inFolder('a.sampler'), { target: inFolder('a.html') });
    assert.match(String(await workspace.fs.readFile(inFolder('a.html'))), /<title>a.sampler<[^]*draws fit the law/);
  },

  async 'Explore makes a model of a bare formula, with a lab of its own'() {
    await commands.executeCommand('samplerLab.explore', 'exp(-x^4)');
    await until(() => labTabs().length === 2);
    assert.equal(workspace.textDocuments.find(({ isUntitled }) => isUntitled).getText(), 'x ~ density exp(-x^4)\n');
  },

  async 'Explore Selection makes a model with sliders, and selects its support'() {
    await window.showTextDocument(inFolder('other.py'), { viewColumn: 1, selection: new vscode.Range(1, 4, 1, 21) });
    await commands.executeCommand('samplerLab.exploreSelection');
    const { document, selection } = window.activeTextEditor;
    assert.match(document.getText(), /param a = 3 in \[0.3, 15\]\nx ~ density exp\(-a \* x\^2\)/);
    assert.equal(document.getText(selection), '(-inf, inf)');
    await until(() => labTabs().length === 3);
  },

  async 'a thousand edits leave no workers behind'() {
    const alive = new Set();
    process.on('worker', (worker) => alive.add(worker.on('exit', () => alive.delete(worker))));
    const { uri } = await openModel('d.sampler', 'x ~ Normal(0, 1)');
    await commands.executeCommand('samplerLab.openLab');
    await until(() => alive.size > 0);
    for (let i = 1; i <= 1000; i++) {
      const edit = new vscode.WorkspaceEdit();
      edit.replace(uri, new vscode.Range(0, 0, 1, 0), `x ~ density exp(-x^2/${i}) ${i < 1000 ? '' : '- 1'}`);
      await workspace.applyEdit(edit);
      if (i % 20 === 0) await new Promise((resolve) => setTimeout(resolve, 100));
    }
    await until(() => vscode.languages.getDiagnostics(uri).length === 1);
    await window.tabGroups.close(labTabs());
    // One may be left, if the squiggles' own had to be replaced.
    await until(() => alive.size <= 1);
  },

  async 'a model on a file system that is not a disk is checked, and its draws are saved there'() {
    const files = new Map([['/m.sampler', Buffer.from('x ~ density expp(-x^2)')]]);
    const stat = ({ path }) => {
      if (path !== '/' && !files.has(path)) throw vscode.FileSystemError.FileNotFound();
      return { type: path === '/' ? vscode.FileType.Directory : vscode.FileType.File, ctime: 0, mtime: 0, size: 0 };
    };
    workspace.registerFileSystemProvider('memory', {
      stat,
      ...Object.fromEntries(['readDirectory', 'createDirectory', 'delete', 'rename'].map((name) => [name, () => []])),
      readFile: ({ path }) => files.get(path),
      writeFile: ({ path }, bytes) => void files.set(path, bytes),
      watch: () => new vscode.Disposable(() => {}),
      onDidChangeFile: new vscode.EventEmitter().event,
    });
    const { document } = await window.showTextDocument(Uri.parse('memory:/m.sampler'), { viewColumn: 1 });
    await until(() => vscode.languages.getDiagnostics(document.uri).length === 1);
    await commands.executeCommand('samplerLab.saveSamples', inFolder('a.sampler'), {
      draws: 3,
      target: Uri.parse('memory:/d.csv'),
    });
    assert.match(String(Buffer.from(files.get('/d.csv'))), /^x(\n2\.\d+){3}\n$/);
  },
};

export async function run() {
  let failed = 0;
  for (const [name, test] of Object.entries(TESTS)) {
    try {
      await test();
      console.log(`ok   ${name}`);
    } catch (error) {
      failed++;
      console.log(`FAIL ${name}\n${error.stack}`);
    }
  }
  console.log(`host: ${Object.keys(TESTS).length - failed} passed, ${failed} failed`);
  if (failed) throw new Error('the extension-host suite failed');
}
