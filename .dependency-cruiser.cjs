// No circle of imports, among files or among the folders. Imports of types count too.
module.exports = {
  forbidden: [
    { name: 'circle-of-files', severity: 'error', from: {}, to: { circular: true } },
    { name: 'circle-of-folders', severity: 'error', scope: 'folder', from: { path: '^src' }, to: { circular: true } },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: '^(src|webview)/' },
};
