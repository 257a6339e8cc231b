import os
import shutil
from typing import NamedTuple

import pytest
from selenium import webdriver

from riserflow.cli import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(each) for each in arguments])
        return Ran(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def chromium():
    """The browser's path, and then the flags with which it runs unseen and offline."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync"]
    return [path, *flags, *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)]


@pytest.fixture
def browser(chromium):
    if (driver := shutil.which("chromedriver")) is None:
        pytest.skip("ChromeDriver is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location, *flags = chromium
    for flag in (*flags, "--window-size=1300,950"):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield running
