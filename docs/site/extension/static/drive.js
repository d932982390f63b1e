// The browser's store of files, with one rule added to JupyterLite's: nothing that a student wrote
// is replaced, unless a copy is kept where they can find it.
import { isNotebook, notebookIn, unrun, writingIn } from "./documents.js";
import { BrowserStorageDrive, IDefaultDrive, ILocalForage, PageConfig } from "./jupyter.js";
import { PathExt, showErrorMessage, URLExt } from "./jupyter.js";
import { notice } from "./notices.js";

const KEPT = "kept copies";
// Students' work is filed under this name, so it must never change.
export const STORE = `JupyterLite Storage - ${PageConfig.getOption("baseUrl")}`;

// JupyterLite decodes each path that it is given, as if it were an address.
export const escaped = (path) => path.replaceAll("%", "%25");

class CarefulDrive extends BrowserStorageDrive {
  // What was written in each document when this tab last loaded or saved it, by path and by type,
  // since a notebook can be open as a text as well.
  #seen = new Map();
  // What a document showed before it was loaded anew, since a save of that may still be under way.
  #outdated = new Map();
  #otherTabs = new BroadcastChannel(STORE);
  #storageFull = notice();

  constructor(options) {
    super(options);
    // An open document follows a rename only if the news has its path as it is, and not escaped.
    this.fileChanged.connect((_, { type, oldValue }) => {
      if (type === "rename") oldValue.path = decodeURIComponent(oldValue.path);
    });
  }

  async get(path, options) {
    const file = await super.get(escaped(path), options).catch((error) => {
      if (!options?.content || !/%[0-9a-f]{2}/i.test(path)) throw error;
      return super.get(path, options); // a picture in a text cell is named by its address
    });
    const opensAsDocument = options?.content && options.hash;
    if (!opensAsDocument) return file;
    this.#outdated.set(path, this.#seen.get(path)?.[options.type]);
    this.#see(path, options.type, file);
    const notebook = options.type === "notebook" && notebookIn(file);
    return notebook ? { ...file, content: unrun(notebook) } : file;
  }

  save(path, file) {
    return this.#alone(async () => {
      const seen = this.#seen.get(path)?.[file.type];
      if (seen === undefined) return this.#write(path, file); // a new file, or Python's output

      const overtaken = writingIn(file) === this.#outdated.get(path) && !this.isSaved(path, file);
      this.#outdated.delete(path);
      if (overtaken) return this.get(path);

      if (await this.#changedElsewhere(path, file)) {
        if (this.isSaved(path, file)) {
          this.#otherTabs.postMessage({ path }); // which makes this tab catch up too
          return this.get(path);
        }
        await this.#keepCopy(path, file);
      }
      const saved = await this.#write(path, file);
      this.#see(path, file.type, file);
      return saved;
    });
  }

  upload(path, file) {
    return this.#alone(async () => {
      await this.#keepCopy(path, file);
      return this.#write(path, file);
    });
  }

  async rename(path, newPath) {
    const { type } = await this.get(path);
    const taken = await this.get(newPath).catch(() => null);
    if (type === "directory" && newPath.includes("%")) {
      refuse("A folder's name cannot have a % sign in it here. Choose another name.");
    }
    // Other files give way, since Python's os.replace would wait for ever after a refusal.
    if (taken && (isNotebook(newPath) || [type, taken.type].includes("directory"))) {
      refuse(`There is a "${newPath}" already, so nothing was renamed. Choose another name.`);
    }
    await this.#keepCopy(newPath);
    const renamed = await super.rename(escaped(path), newPath);
    this.#seen.set(newPath, this.#seen.get(path));
    return renamed;
  }

  // The site's blank sheet takes the place of a deleted one, and "Save As" begins by deleting.
  async delete(path) {
    for (const stored of await (await this.storage).keys()) {
      const goes = stored === path || stored.startsWith(`${path}/`);
      const isCopy = stored.startsWith(`${KEPT}/`);
      if (goes && isNotebook(stored) && !isCopy) await this.#keepCopy(stored);
    }
    return super.delete(escaped(path));
  }

  async restoreCheckpoint(path, id) {
    await this.#keepCopy(path);
    return super.restoreCheckpoint(escaped(path), id);
  }

  // A document makes a checkpoint as it opens, and must open even when there is no room for one.
  createCheckpoint(path) {
    const none = { id: "0", last_modified: new Date().toISOString() };
    return super.createCheckpoint(escaped(path)).catch(() => none);
  }

  getDownloadUrl(path) {
    return super.getDownloadUrl(escaped(path));
  }

  // Whether nothing was typed into an open document since it was loaded or saved.
  isSaved(path, shown) {
    return writingIn(shown) === this.#seen.get(path)?.[shown.type];
  }

  isBehind(path, shown) {
    return this.#alone(() => this.#changedElsewhere(path, shown));
  }

  #see(path, type, file) {
    this.#seen.set(path, { ...this.#seen.get(path), [type]: writingIn(file) });
  }

  async #changedElsewhere(path, shown) {
    const stored = await this.#stored(path);
    const known = [this.#seen.get(path)?.[shown.type], writingIn(shown)];
    return Boolean(stored) && !known.includes(writingIn(stored));
  }

  async #stored(path) {
    return (await this.storage).getItem(path);
  }

  // No other tab may write between our look at a file and our writing it. Locks need HTTPS.
  #alone(task) {
    return navigator.locks ? navigator.locks.request(STORE, task) : task();
  }

  async #write(path, file) {
    let saved;
    try {
      saved = await super.save(escaped(path), file);
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      this.#storageFull.warn(
        "Your work is not being saved, since this browser's storage is full or out of use. " +
          'Press "Download my work" now. To make room, delete files that you no longer need.',
      );
      // Under any other name, JupyterLab would add a dialog at each attempt to save.
      throw Object.assign(new Error("the browser's storage is full"), { name: "ModalCancelError" });
    }
    this.#storageFull.close();
    this.#otherTabs.postMessage({ path });
    return saved;
  }

  // There is nothing to keep if the file says the same as its successor, or as the site's own.
  async #keepCopy(path, successor) {
    const stored = await this.#stored(path);
    if (!stored) return;
    if (stored.type === "directory") throw new Error(`"${path}" is a folder`);
    const others = [successor, await published(path)].filter(Boolean);
    if (others.map(writingIn).includes(writingIn(stored))) return;

    if (!(await this.#stored(KEPT))) await this.#write(KEPT, { type: "directory", format: "json" });
    let copy = nameOfCopy(path, 1);
    for (let number = 2; await this.#stored(copy); number++) copy = nameOfCopy(path, number);
    await this.#write(copy, { type: stored.type, format: stored.format, content: stored.content });
    this.#otherTabs.postMessage({ path, copy });
  }
}

async function published(path) {
  const address = URLExt.join(PageConfig.getBaseUrl(), "files", URLExt.encodeParts(path));
  const response = await fetch(address).catch(() => null);
  return response?.ok ? { format: "text", content: await response.text() } : null;
}

function nameOfCopy(path, number) {
  const extension = PathExt.extname(path);
  return `${KEPT}/${PathExt.basename(path, extension)} (copy ${number})${extension}`;
}

// "Rename" in the File menu would show nothing. The list of files shows this same dialog, once.
function refuse(message) {
  const error = Object.assign(new Error(message), { response: { status: 400 } });
  showErrorMessage("Rename Error", error);
  throw error;
}

function keepWork(_, { localforage }) {
  return new CarefulDrive({ storageName: STORE, storageDrivers: ["asyncStorage"], localforage });
}

export const plugins = [{ activate: keepWork, provides: IDefaultDrive, requires: [ILocalForage] }];
