// Taking in a file, by the button or the list of files. A sheet goes where it belongs, and opens.
import { isNotebook, notebookIn, recognise, saveAll } from "./documents.js";
import { COURSE, IDefaultDrive, IDefaultFileBrowser, PathExt } from "./jupyter.js";
import { showErrorMessage } from "./jupyter.js";

// Where a notebook goes. If its heading is unknown, it goes by its name, and never onto a lesson
// that has a sheet of that name.
function placeOf(notebook, name, folder) {
  const sheet = `exercises/${name}`;
  return recognise(notebook) ?? (sheet in COURSE ? sheet : PathExt.join(folder, name));
}

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

async function store(app, drive, file, { folder, asNotebook }) {
  const upload = { type: "file", format: "base64", content: await base64Of(file) };
  await saveAll(app); // so that the copy which is kept has the last keys too
  if (!asNotebook) return drive.upload(PathExt.join(folder, file.name), upload);

  const notebook = notebookIn(upload);
  if (!notebook) throw new Error("it is no notebook, or it is damaged");
  const name = isNotebook(file.name) ? file.name : `${file.name}.ipynb`;
  const path = placeOf(notebook, name, folder);
  const saved = await drive.upload(path, { type: "notebook", format: "json", content: notebook });
  await app.commands.execute("docmanager:open", { path });
  return saved;
}

// A drop into the list would fail in silence. The list's own button shows this same dialog, once.
export async function takeIn(app, drive, file, how) {
  try {
    return await store(app, drive, file, how);
  } catch (cause) {
    const error = new Error(`"${file.name}" was not taken in, since ${cause.message}.`);
    showErrorMessage("Upload Error", error);
    throw error;
  }
}

function putUploadsInPlace(app, drive, { model }) {
  model.upload = (file, folder = model.path) =>
    takeIn(app, drive, file, { folder, asNotebook: isNotebook(file.name) });
}

export const plugins = [
  { activate: putUploadsInPlace, requires: [IDefaultDrive, IDefaultFileBrowser] },
];
