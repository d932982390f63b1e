// What JupyterLite needs to make up for having no server. It imports nothing, so it needs no bundler.
{
  const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
  const STOP_COMMANDS = ["notebook:interrupt-kernel", "kernelmenu:interrupt"];

  // As in pplab/course/lab.py: a slider dies with its kernel, so only its picture is saved.
  function savePictures({ serviceManager: { contents } }) {
    const save = contents.save.bind(contents);
    contents.save = (path, model) => {
      const outputs = (model?.content?.cells ?? []).flatMap((cell) => cell.outputs ?? []);
      for (const output of outputs.filter((output) => output.data?.["image/png"])) {
        output.data = { ...output.data };
        delete output.data[WIDGET_VIEW];
      }
      return save(path, model);
    };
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

  // Open tabs are not remembered, since each would start a Python. The address names the one in view.
  function keepAddress({ shell }) {
    function update() {
      const path = shell.currentWidget?.context?.path;
      if (path) history.replaceState(history.state, "", `?${new URLSearchParams({ path })}`);
    }
    shell.currentPathChanged.connect(update);
  }

  // JupyterLite would put the folder into a download's name, and grading knows a sheet by its own.
  function keepNames() {
    document.addEventListener("click", ({ target }) => {
      if (target.download) target.download = target.download.split("/").pop();
    });
  }

  // On a phone, the list of files would leave a notebook no room.
  function makeRoom({ commands, shell }) {
    commands.commandExecuted.connect((_, { id, result }) => {
      if (id === "docmanager:show-in-file-browser" && innerWidth < 700) {
        result.then(() => shell.collapseLeft());
      }
    });
  }

  const plugins = [savePictures, stopByRestarting, keepAddress, keepNames, makeRoom].map(
    (activate) => ({ id: `pplab-course:${activate.name}`, autoStart: true, activate }),
  );
  (window._JUPYTERLAB ??= {})["pplab-course"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugins }),
  };
}
