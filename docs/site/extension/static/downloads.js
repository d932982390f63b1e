// A download is what is on the screen. JupyterLite's own saves first, and fails if that fails.
import { bytesOf, documentInView, notebookIn, onScreen, openDocuments } from "./documents.js";
import { recognise, withoutSliders } from "./documents.js";
import { COURSE, IDefaultFileBrowser, IMainMenu, PathExt } from "./jupyter.js";
import { notice } from "./notices.js";

const outcome = notice();

export function downloadInView(app) {
  const context = documentInView(app);
  if (context?.isReady) download(app, context.path, onScreen(context));
  else outcome.say("Open the sheet that you want to download, and press the button again.");
}

async function downloadListed(app, path) {
  const open = openDocuments(app).find((context) => context.path === path && context.model.dirty);
  const { contents } = app.serviceManager;
  download(app, path, open ? onScreen(open) : await contents.get(path, { content: true }));
}

function download(app, path, file) {
  const notebook = notebookIn(file);
  const bytes = bytesOf(notebook ? { format: "json", content: withoutSliders(notebook) } : file);

  // A lesson has the file name of its sheet, and must not be handed in for it.
  const known = (notebook && recognise(notebook)) ?? path;
  const sheet = known.replace(/^notebooks\//, "exercises/");
  const isLesson = sheet !== known && sheet in COURSE;
  const name = (isLesson ? "lesson_" : "") + PathExt.basename(path);
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();

  if (isLesson) {
    const { label } = COURSE[sheet];
    const openSheet = () => app.commands.execute("docmanager:open", { path: sheet });
    outcome.say(`This download is the lesson. The one to hand in is ${label}.`, {
      [`Open ${label}`]: openSheet,
    });
  } else {
    outcome.close();
  }
}

function downloadTheScreen(app, files, menus) {
  app.commands.addCommand("docmanager:download", {
    label: "Download",
    execute: () => downloadInView(app),
  });
  menus.fileMenu.addGroup([{ command: "docmanager:download" }], 6);

  app.commands.addCommand("filebrowser:download", {
    label: "Download",
    async execute() {
      for (const { path, type } of [...files.selectedItems()]) {
        if (type !== "directory") await downloadListed(app, path);
      }
    },
  });
  const selector = '.jp-DirListing-item[data-isdir="false"]';
  app.contextMenu.addItem({ command: "filebrowser:download", selector, rank: 9 });
}

export const plugins = [
  { activate: downloadTheScreen, requires: [IDefaultFileBrowser, IMainMenu] },
];
