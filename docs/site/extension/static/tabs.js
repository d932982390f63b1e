// Keeping what is on the screen and what is stored in step, in however many of the browser's tabs.
import { onScreen, openDocuments, saveAll } from "./documents.js";
import { STORE } from "./drive.js";
import { COURSE, IDefaultDrive } from "./jupyter.js";
import { notice } from "./notices.js";

function followTheStore(app, drive) {
  new BroadcastChannel(STORE).onmessage = async ({ data: { path, copy } }) => {
    if (copy) {
      const open = () => app.commands.execute("docmanager:open", { path: copy });
      const name = COURSE[path]?.label ?? `"${path}"`;
      notice().say(`What was in ${name} before is safe, in "${copy}".`, { "Open it": open });
    }
    for (const context of openDocuments(app).filter((context) => context.path === path)) {
      const behind = await drive.isBehind(path, onScreen(context));
      if (behind && drive.isSaved(path, onScreen(context))) await context.revert();
    }
  };
}

function saveBeforeLeaving(app) {
  addEventListener("blur", () => saveAll(app));
  document.addEventListener("visibilitychange", () => saveAll(app));
}

// JupyterLab takes a document for saved when a save ends, even if keys were pressed meanwhile.
function saveTheLastKeys(app, drive) {
  function markIfUnsaved(context, state) {
    if (state === "completed" && !drive.isSaved(context.path, onScreen(context))) {
      context.model.dirty = true;
    }
  }
  app.shell.currentChanged.connect((_, { newValue }) => {
    newValue?.context?.saveState.connect(markIfUnsaved);
  });
}

export const plugins = [
  { activate: followTheStore, requires: [IDefaultDrive] },
  { activate: saveBeforeLeaving },
  { activate: saveTheLastKeys, requires: [IDefaultDrive] },
];
