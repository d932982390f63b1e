// The entry to the course's extension. It behaves like a bundled one, and needs no bundler.
{
  const FILES = "drive tabs downloads uploads python names bar figures phone".split(" ");
  const here = new URL(".", document.currentScript.src);

  (window._JUPYTERLAB ??= {})["pplab-course"] = {
    init(sharedModules) {
      this.sharedModules = sharedModules; // for jupyter.js
    },
    async get() {
      const modules = await Promise.all(FILES.map((name) => import(`${here}${name}.js`)));
      const plugins = modules.flatMap((module) => module.plugins);
      return () =>
        plugins.map((plugin) => ({
          id: `pplab-course:${plugin.activate.name}`,
          autoStart: true,
          ...plugin,
        }));
    },
  };
  document.head.append(
    Object.assign(document.createElement("link"), { rel: "stylesheet", href: `${here}course.css` }),
  );
}
