// Saying which notebook is in view: on its tab, on the browser's tab, and in the address.
import { documentInView } from "./documents.js";
import { escaped } from "./drive.js";
import { COURSE, TabBarSvg } from "./jupyter.js";

// Only what is drawn may change: to change a tab's own title would rename its file.
function nameTheTabs() {
  const renderer = TabBarSvg.defaultRenderer;
  const renderLabel = renderer.renderLabel.bind(renderer);
  renderer.renderLabel = (tab) => {
    const label = COURSE[tab.title.owner?.context?.path]?.label;
    return renderLabel(label ? { ...tab, title: { label } } : tab);
  };
}

function nameTheWindow(app) {
  function update() {
    const label = COURSE[documentInView(app)?.path]?.label;
    const title = `${label} · ${app.name}`;
    if (label && document.title !== title) document.title = title;
  }
  app.shell.currentPathChanged.connect(update);
  new MutationObserver(update).observe(document.querySelector("title"), { childList: true });
}

// Open tabs are not remembered, since each would start a Python. The address names the one in view.
function keepAddress({ shell }) {
  shell.currentPathChanged.connect(() => {
    const path = shell.currentWidget?.context?.path;
    if (!path) return;
    history.replaceState(history.state, "", `?${new URLSearchParams({ path: escaped(path) })}`);
  });
}

export const plugins = [
  { activate: nameTheTabs },
  { activate: nameTheWindow },
  { activate: keepAddress },
];
