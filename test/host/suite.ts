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
  async 'a .sampler file activates the extension, which registers every command that it declares'() {
    const extension = vscode.extensions.getExtension('sampler-lab.sampler-lab');
    assert.equal((await openModel('a.sampler', 'x ~ Uniform(2, 3)')).languageId, 'sampler');
    await until(() => extension.isActive);
    const known = await commands.getCommands();
    for (const { command } of extension.packageJSON.contributes.commands) assert.ok(known.includes(command), command);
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
