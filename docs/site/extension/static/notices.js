// Messages in a corner of the page. JupyterLab's own are cut off after a line or two.
const corner = element("div", { className: "pplab-notices" });
corner.setAttribute("role", "status");
document.body.append(corner);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// A place for one message at a time. `actions` has a function for the label of each button.
export function notice() {
  const node = element("div");
  const close = () => node.remove();

  function show(className, text, actions = {}) {
    if (node.isConnected && node.firstChild.textContent === text) return;
    const buttons = Object.entries({ ...actions, Close() {} }).map(([label, action]) => {
      function onclick() {
        close();
        action();
      }
      return element("button", { onclick }, label);
    });
    node.className = className;
    node.replaceChildren(element("p", {}, text), ...buttons);
    corner.append(node);
  }

  return {
    say: (text, actions) => show("pplab-news", text, actions),
    warn: (text, actions) => show("pplab-warning", text, actions),
    close,
  };
}
