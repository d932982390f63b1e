// What a small screen and a finger need.
const isNarrow = () => innerWidth < 700;

// The list of files, and the strip of tools on the right, would leave a notebook no room.
function makeRoom({ commands, restored, shell }) {
  restored.then(() => isNarrow() && shell.toggleSideTabBarVisibility("right"));
  commands.commandExecuted.connect((_, { id, result }) => {
    if (id === "docmanager:show-in-file-browser" && isNarrow()) {
      result.then(() => shell.collapseLeft());
    }
  });
}

// A menu chooses the item that the pointer last moved over, and a tap does not move.
function letMenusBeTapped() {
  function moveThere(event) {
    event.target.closest(".lm-Menu")?.dispatchEvent(new PointerEvent("pointermove", event));
  }
  addEventListener("pointerdown", moveThere, { capture: true });
}

export const plugins = [{ activate: makeRoom }, { activate: letMenusBeTapped }];
