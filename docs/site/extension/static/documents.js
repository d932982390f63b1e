// Open documents and stored files, and what a student has written in them.
import { COURSE } from "./jupyter.js";

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

export const isNotebook = (path) => path.toLowerCase().endsWith(".ipynb");

const sourceOf = (cell) => [cell.source].flat().join("");

export function openDocuments({ shell }) {
  const contexts = [...shell.widgets("main")].map((widget) => widget.context);
  return [...new Set(contexts)].filter((context) => context?.isReady);
}

// Firefox leaves no widget current after a download.
export function documentInView({ shell }) {
  const inView = shell.currentWidget ?? [...shell.widgets("main")].find((tab) => tab.isVisible);
  return inView?.context;
}

export function saveAll(app) {
  const unsaved = openDocuments(app).filter((context) => context.model.dirty);
  return Promise.allSettled(unsaved.map((context) => context.save()));
}

// An open document, in the form of a stored file.
export function onScreen({ model, contentsModel: { format } }) {
  return format === "json"
    ? { type: "notebook", format, content: model.toJSON() }
    : { type: "file", format, content: model.toString() };
}

export function bytesOf({ format, content }) {
  if (format === "base64") return Uint8Array.from(atob(content ?? ""), (c) => c.charCodeAt(0));
  return new TextEncoder().encode(format === "json" ? JSON.stringify(content, null, 1) : content);
}

const textOf = (file) => new TextDecoder().decode(bytesOf(file));

// A file's notebook, or null if it holds none. It may be stored as JSON, text or base64.
export function notebookIn(file) {
  try {
    const notebook = file.format === "json" ? file.content : JSON.parse(textOf(file));
    return notebook.cells.every((cell) => cell.cell_type) ? notebook : null;
  } catch {
    return null;
  }
}

// The path of the course's notebook that this is. Its heading says so, whatever the file is called.
export function recognise(notebook) {
  const texts = notebook.cells.filter((cell) => cell.cell_type === "markdown").map(sourceOf);
  const [heading] = texts.join("\n").match(/^# .*/m) ?? [""];
  return Object.keys(COURSE).find((path) => COURSE[path].heading === heading.trim());
}

// What was typed, as a string to compare. To run a notebook does not change it.
export function writingIn(file) {
  const notebook = notebookIn(file);
  return notebook ? JSON.stringify(notebook.cells.map(sourceOf).filter(Boolean)) : textOf(file);
}

// As in tools/pplab_teacher/lab.py: a slider dies with its kernel, so only its picture is left.
export function withoutSliders(notebook) {
  const copy = structuredClone(notebook);
  for (const output of copy.cells.flatMap((cell) => cell.outputs ?? [])) {
    if (output.data?.["image/png"]) delete output.data[WIDGET_VIEW];
  }
  return copy;
}

// A notebook opens with a fresh Python, so none of its cells may look as if it had run.
export function unrun(notebook) {
  const copy = withoutSliders(notebook);
  for (const part of copy.cells.flatMap((cell) => [cell, ...(cell.outputs ?? [])])) {
    if (part.execution_count) part.execution_count = null;
  }
  return copy;
}
