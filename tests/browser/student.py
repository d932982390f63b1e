"""A student who has eyes, a mouse and a keyboard, and no way to call Jupyter's own commands.

Selenium drives them, since Playwright can drive only a Firefox of its own making.
"""

import os
import shutil
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import TimeoutException, WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser.host import NO_OTHER_HOST, program
from tests.browser.lab import IN_VIEW

PATIENCE = 180  # seconds
SCROLL = "arguments[0].scrollIntoView({ block: 'center', behavior: 'instant' })"
FIND = """const [selector, text] = arguments;
    return [...document.querySelectorAll(selector)].find(
        (node) => node.checkVisibility() && node.textContent.includes(text));"""


@dataclass
class Student:
    driver: webdriver.Remote
    downloads: Path
    album: Path
    on_a_phone: bool

    def until(self, attempt, what):
        """Try again while the page is still being drawn, as a person would."""
        wait = WebDriverWait(self.driver, PATIENCE, 0.2, ignored_exceptions=[WebDriverException])
        try:
            return wait.until(lambda _: attempt())
        except TimeoutException:
            self.look("stuck")
            raise AssertionError(f"Waited in vain for {what}. See {self.album}.") from None

    def _scroll_to(self, selector, text):
        if node := self.driver.execute_script(FIND, selector, text):
            self.driver.execute_script(SCROLL, node)
        return node

    def sees(self, selector, text=""):
        return self.until(lambda: self._scroll_to(selector, text), f"{selector} with {text!r}")

    def clicks(self, selector, text=""):
        def attempt():
            if node := self._scroll_to(selector, text):
                node.click()
            return node

        self.until(attempt, f"a click on {selector} with {text!r}")

    def presses(self, modifier, key):
        ActionChains(self.driver).key_down(modifier).send_keys(key).key_up(modifier).perform()

    def look(self, name):
        """Keep a screenshot, for a maintainer to leaf through."""
        number = len(list(self.album.glob("*.png")))
        self.driver.save_screenshot(self.album / f"{number:02} {name}.png")

    def chooses(self, menu, item):
        self.clicks(".lm-MenuBar-itemLabel", menu)
        self.clicks(".lm-Menu-itemLabel", item)

    def follows(self, link, *, to):
        """A link in the notebook that is in view, `to` the notebook with that heading."""
        self.clicks(f"{IN_VIEW} a", link)
        self.sees(f"{IN_VIEW} h1", to)

    def runs(self, code, *, typing=None):
        """The cell with this `code`, perhaps after `typing` something else in its place."""
        self.clicks(f"{IN_VIEW} .jp-CodeCell .cm-line", code)
        if typing:
            self.presses(Keys.CONTROL, "a")
            ActionChains(self.driver).send_keys(typing).perform()
        if self.on_a_phone:
            self.clicks(f"{IN_VIEW} [data-command='notebook:run-cell-and-select-next']")
        else:
            self.presses(Keys.SHIFT, Keys.ENTER)

    def reads(self, output):
        return self.sees(f"{IN_VIEW} .jp-OutputArea-output", output)

    def finds_download(self, name):
        file = self.downloads / name
        self.until(lambda: list(self.downloads.iterdir()) == [file] and file.stat().st_size, name)
        return file

    def picks(self, file):
        """In the system's dialog, which WebDriver reaches only through the page's file input."""
        self.driver.find_element(By.CSS_SELECTOR, "#pplab-bar input").send_keys(str(file))


def _chromium(downloads, phone):
    options = webdriver.ChromeOptions()
    options.binary_location = program("CHROMIUM", "chromium")
    window = ["--headless", "--disable-gpu", "--window-size=1280,940"]
    for argument in [*window, "--disable-quic", *NO_OTHER_HOST]:
        options.add_argument(argument)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # without which Chromium refuses to run as root
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    if phone:
        screen = {"width": 390, "height": 800, "pixelRatio": 1, "touch": True}
        options.add_experimental_option("mobileEmulation", {"deviceMetrics": screen})
    service = webdriver.ChromeService(program("CHROMEDRIVER", "chromedriver"))
    return webdriver.Chrome(options, service)


def _firefox(downloads):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("FIREFOX", "firefox-esr", "firefox")
    for argument in ["--headless", "--width=1280", "--height=900"]:
        options.add_argument(argument)
    preferences = {
        "browser.download.dir": str(downloads),
        "browser.download.folderList": 2,  # which means that folder
        "network.dns.disabled": True,  # so it can reach no other host
        "network.proxy.type": 0,
        "toolkit.telemetry.enabled": False,
        "datareporting.policy.dataSubmissionEnabled": False,
        "app.update.auto": False,
    }
    for name, value in preferences.items():
        options.set_preference(name, value)
    return webdriver.Firefox(
        options, webdriver.FirefoxService(program("GECKODRIVER", "geckodriver"))
    )


@contextmanager
def newcomer(device, album):
    """A student with a fresh profile, in "firefox", in "chromium" or on a "phone"."""
    album.mkdir(parents=True, exist_ok=True)
    downloads, phone = Path(tempfile.mkdtemp()), device == "phone"
    driver = _firefox(downloads) if device == "firefox" else _chromium(downloads, phone)
    try:
        yield Student(driver, downloads, album, phone)
    finally:
        driver.quit()
        shutil.rmtree(downloads)
