// JupyterLite takes this file for Pyodide. It starts the real one, and makes it ready for the course.
import { loadPyodide as load } from "./pyodide.mjs.js";

const SIGALRM = 14;
const here = new URL(".", import.meta.url).href;

async function fetched(name, method = "GET") {
  const options = { method, cache: "no-cache" }; // a new site may have come
  const response = await fetch(here + name, options).catch(() => ({ status: "no answer" }));
  if (!response.ok) throw new Error(`${here}${name} could not be fetched (${response.status})`);
  return response;
}

// Pyodide would wait for ever for an interpreter that it cannot have, and say nothing.
async function checkInterpreter() {
  await fetched("python_stdlib.zip", "HEAD");
  const type = (await fetched("pyodide.asm.wasm", "HEAD")).headers.get("Content-Type");
  if (type !== "application/wasm") {
    throw new Error(`the site's host sends .wasm files as ${type}, and not as application/wasm`);
  }
}

// The browser has no timer signal, with which `check` stops an endless answer. But as Python runs,
// it asks this "buffer" for the number of a signal that is due, and that can consult a clock.
function timerOf(pyodide) {
  let due = Infinity;
  let interval = 0;
  const buffer = {
    get 0() {
      const now = performance.now();
      if (now < due) return 0;
      due = interval ? now + 1000 * interval : Infinity;
      return SIGALRM;
    },
    set 0(_) {},
  };
  return function setitimer(_, delay, repeat = 0) {
    const before = [due < Infinity ? Math.max(due - performance.now(), 1) / 1000 : 0, interval];
    [due, interval] = [delay ? performance.now() + 1000 * delay : Infinity, repeat];
    pyodide.setInterruptBuffer(delay ? buffer : undefined);
    return before;
  };
}

export async function loadPyodide(options) {
  // Pyodide would look for pyodide.asm.mjs, which live.py has renamed. The import is not awaited,
  // so that the interpreter is fetched meanwhile.
  const module = import("./pyodide.asm.mjs.js");
  const createPyodideModule = async (settings) => (await module).default(settings);
  // `packages` only tells JupyterLite what it need not install.
  const [pyodide, course, packs] = await Promise.all([
    load({ ...options, packages: [], createPyodideModule }),
    fetched("course.zip").then((response) => response.arrayBuffer()),
    fetched("packs.json").then((response) => response.text()),
    checkInterpreter(),
  ]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  pyodide.unpackArchive(course, "zip", { extractDir });
  pyodide.pyimport("signal").setitimer = timerOf(pyodide);
  pyodide.pyimport("on_demand").install(here, pyodide.pyimport("json").loads(packs));
  pyodide.pyimport("stand_ins").install();
  // Tab completes from the objects that exist, and so needs no Jedi.
  pyodide.pyimport("pyodide_kernel").ipython_shell.Completer.use_jedi = false;
  return pyodide;
}
