// JupyterLab leaves out the alt text that `plot.show` stores with a figure.
import { IRenderMimeRegistry } from "./jupyter.js";

const PNG = "image/png";

function describeFigures(_, renderers) {
  const factory = renderers.getFactory(PNG);

  function createRenderer(options) {
    const renderer = factory.createRenderer(options);
    const render = renderer.render.bind(renderer);
    renderer.render = async (output) => {
      await render(output);
      const alt = output.metadata[PNG]?.alt;
      if (alt) renderer.node.querySelector("img").alt = alt;
    };
    return renderer;
  }

  renderers.addFactory({ ...factory, mimeTypes: [PNG], createRenderer });
}

export const plugins = [{ activate: describeFigures, requires: [IRenderMimeRegistry] }];
