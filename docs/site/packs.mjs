// Runs packs.py inside Pyodide, since only its own Python can write bytecode for it.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [out, libraries] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${out}/pyodide.mjs`));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/out", out);
pyodide.mountNodeFS(pyodide.runPython("import site; site.getsitepackages()[0]"), libraries);

// Python's audit hooks would miss a library that the dynamic linker opens.
const open = pyodide.FS.open;
globalThis.opened = [];
pyodide.FS.open = (path, ...rest) => {
  globalThis.opened.push(String(path));
  return open(path, ...rest);
};

try {
  pyodide.runPython(readFileSync(new URL("packs.py", import.meta.url), "utf8"));
} catch (error) {
  console.error(error.message); // uncaught, it would come with a megabyte of Pyodide's source
  process.exit(1);
}
