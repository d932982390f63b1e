// The bar above the menus, with the way back to the site and the two buttons.
import { saveAll } from "./documents.js";
import { downloadInView } from "./downloads.js";
import { IDefaultDrive, Widget } from "./jupyter.js";
import { element } from "./notices.js";
import { takeIn } from "./uploads.js";

function addTheBar(app, drive) {
  const home = element("a", { href: "../../docs/index.html" }, "← Course home");
  home.onclick = async (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // for another tab or window
    event.preventDefault();
    await saveAll(app);
    location.assign(home.href);
  };

  const chooser = element("input", { type: "file", multiple: true, hidden: true });
  chooser.onchange = () => {
    for (const file of chooser.files) {
      takeIn(app, drive, file, { folder: "exercises", asNotebook: true }).catch(console.warn);
    }
    chooser.value = ""; // so that the same file can be chosen again
  };

  const bar = new Widget({ tag: "nav" });
  bar.id = "pplab-bar";
  bar.node.ariaLabel = "The course";
  bar.node.append(
    home,
    element("button", { onclick: () => downloadInView(app) }, "Download my work"),
    element("button", { onclick: () => chooser.click() }, "Continue from a file"),
    chooser,
  );
  app.shell.add(bar, "header");
}

export const plugins = [{ activate: addTheBar, requires: [IDefaultDrive] }];
