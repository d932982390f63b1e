// Starting and stopping the Python of each notebook, and saying how that goes.
import { saveAll } from "./documents.js";
import { IKernelClient, IServiceWorkerManager } from "./jupyter.js";
import { notice } from "./notices.js";

const STOP_COMMANDS = ["notebook:interrupt-kernel", "kernelmenu:interrupt"];
const PATIENCE = 60_000;

// JupyterLite gives two notebooks of one name the same Python, which then serves neither. A lesson
// and its sheet are such a pair. At this point the `path` of a session is unique.
function tellEqualNamesApart({ serviceManager: { sessions } }) {
  const startNew = sessions.startNew.bind(sessions);
  sessions.startNew = (options, ...rest) => startNew({ ...options, name: options.path }, ...rest);
}

// Python reaches the files through a service worker, and never if it starts before that is there.
function waitForTheFiles({ serviceManager: { sessions } }, serviceWorker) {
  const startNew = sessions.startNew.bind(sessions);
  const noFiles = notice();
  sessions.startNew = async (...all) => {
    if (navigator.serviceWorker) await serviceWorker.ready.catch(() => {});
    if (!serviceWorker.enabled) {
      noFiles.warn(
        "Here Python cannot read the files that you upload. All else works. For uploads, the " +
          "site's address must begin with https. A private window may block them too.",
      );
    }
    return startNew(...all);
  };
}

function sayHowPythonStarts(app, kernels) {
  const [progress, failure] = [notice(), notice()];
  const reload = { "Reload the page": () => saveAll(app).then(() => location.reload()) };
  const starting = new Set();

  async function watch(kernel) {
    starting.add(kernel);
    failure.close();
    progress.say("Python is starting. You can read on meanwhile.");
    const slow = setTimeout(() => {
      const text = "Python has not started after a minute. On a slow connection, wait longer.";
      progress.warn(text, reload);
    }, PATIENCE);
    try {
      await kernel.ready;
    } catch (reason) {
      if (!kernel.isDisposed) warnOfFailure(String(reason));
    }
    clearTimeout(slow);
    starting.delete(kernel);
    if (starting.size === 0) progress.close();
  }

  function warnOfFailure(reason) {
    const lastLine = reason.trim().split("\n").at(-1);
    const [cause] = lastLine.replace(/^\w*Error: /, "").split(/\.(?: |$)/);
    failure.warn(
      `Python could not start: ${cause}. See that you are online, and reload the page. ` +
        "If that does not help, send this message to your teacher. Your work is still here.",
      reload,
    );
  }

  kernels.changed.connect((_, { type, newValue }) => type === "add" && watch(newValue));
}

// A cell cannot be interrupted here. Only a restart ends it, and that command asks first.
function stopByRestarting({ commands, shell }) {
  commands.commandExecuted.connect((_, { id }) => {
    const kernel = shell.currentWidget?.sessionContext?.session?.kernel;
    if (STOP_COMMANDS.includes(id) && kernel?.status === "busy") {
      commands.execute("kernelmenu:restart");
    }
  });
}

export const plugins = [
  { activate: tellEqualNamesApart },
  { activate: waitForTheFiles, requires: [IServiceWorkerManager] },
  { activate: sayHowPythonStarts, requires: [IKernelClient] },
  { activate: stopByRestarting },
];
