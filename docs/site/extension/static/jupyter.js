// What the extension takes from JupyterLite, which has these modules loaded already.
async function shared(name) {
  const [version] = Object.values(window._JUPYTERLAB["pplab-course"].sharedModules[name]);
  return (await version.get())();
}

export const { showErrorMessage } = await shared("@jupyterlab/apputils");
export const { PageConfig, PathExt, URLExt } = await shared("@jupyterlab/coreutils");
export const { IDefaultFileBrowser } = await shared("@jupyterlab/filebrowser");
export const { IMainMenu } = await shared("@jupyterlab/mainmenu");
export const { IRenderMimeRegistry } = await shared("@jupyterlab/rendermime");
export const { IDefaultDrive } = await shared("@jupyterlab/services");
export const { TabBarSvg } = await shared("@jupyterlab/ui-components");
export const { IServiceWorkerManager } = await shared("@jupyterlite/apputils");
export const { ILocalForage } = await shared("@jupyterlite/localforage");
export const { BrowserStorageDrive, IKernelClient } = await shared("@jupyterlite/services");
export const { Widget } = await shared("@lumino/widgets");

// The `label` and `heading` of each of the course's notebooks, by its path. live.py lists them.
export const COURSE = JSON.parse(PageConfig.getOption("courseNotebooks"));
