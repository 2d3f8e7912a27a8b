// The examples are the files of examples/TOPIC/. A file's first line is a comment with its title.
import * as vscode from 'vscode';

export interface Example {
  topic: string;
  title: string;
  text: string;
}

const TOPICS = {
  start: 'Start here',
  forms: 'Ways to state a law',
  shapes: 'Hard shapes',
  discrete: 'Discrete and joint laws',
  models: 'Transforms and mixtures',
  many: 'Sums, extremes and conditions',
  estimates: 'Estimates',
  rejection: 'Rejection',
  chains: 'Markov chains',
  decreasing: 'Decreasing densities',
};

export async function readExamples(root: vscode.Uri): Promise<Example[]> {
  const { fs } = vscode.workspace;
  const topics = Object.entries(TOPICS).map(async ([name, topic]) => {
    const folder = vscode.Uri.joinPath(root, 'examples', name);
    const files = (await fs.readDirectory(folder)).map(([file]) => file).sort();
    return Promise.all(
      files.map(async (file) => {
        const text = new TextDecoder().decode(await fs.readFile(vscode.Uri.joinPath(folder, file)));
        return { topic, title: /^# (.*)/.exec(text)?.[1] ?? file, text };
      }),
    );
  });
  return (await Promise.all(topics)).flat();
}
