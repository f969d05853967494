"""Work is never lost, and an address holds what is on the page."""

import os
import re
from base64 import b64encode

import pytest
from playwright.sync_api import expect

TEXT_LINK = re.compile(r"#rules/text/[\w-]+$")


class Playground:
    def __init__(self, page, url):
        self.page = page
        page.goto(url)
        self.half = page.locator("section.half:visible")
        self.menu = page.locator("[data-menu]:visible")
        self.degrees = self.half.locator(".answers .figure")
        self.drafts = self.menu.locator("optgroup[label='Your drafts'] option")
        self.program, self.goal = self.editor("Program"), self.editor("Goal")
        expect(self.menu.locator("option").first).to_be_attached()

    def editor(self, name):
        return self.half.get_by_role("textbox", name=name, exact=True)

    def press(self, name):
        self.half.get_by_role("button", name=name).click()

    def run(self, degree):
        self.program.fill(f"mine('é☃') with {degree}.")
        self.goal.fill("mine(_)")
        self.goal.press("Enter")
        expect(self.degrees).to_have_text([str(degree)])

    def open_file(self, file):
        with self.page.expect_file_chooser() as chooser:
            self.press("Open…")
        chooser.value.set_files(file)


@pytest.fixture
def ours(page, server):
    return Playground(page, server.url)


@pytest.fixture
def elsewhere(browser):
    """Opens a link in a browser that has none of our drafts."""
    context = browser.new_context()
    yield lambda url: Playground(context.new_page(), url)
    context.close()


def test_typing_in_another_example_leaves_the_first_draft_alone(ours, page, server):
    ours.run(0.125)
    ours.menu.select_option("circles")
    ours.run(0.25)
    page.goto("about:blank")
    page.goto(server.url)
    expect(ours.degrees).to_have_text(["0.25"])
    ours.menu.select_option(label="First steps: a weekend away, edited")
    expect(ours.degrees).to_have_text(["0.125"])
    expect(ours.drafts).to_have_count(2)


def test_an_opened_file_is_a_draft_of_its_own(ours, tmp_path):
    ours.run(0.125)
    (file := tmp_path / "theirs.fpl").write_text("mine(a) with 0.5.")
    ours.open_file(file)
    expect(ours.degrees).to_have_text(["0.5"])
    expect(ours.drafts).to_have_text(["theirs.fpl", "First steps: a weekend away, edited"])
    ours.page.go_back()
    expect(ours.degrees).to_have_text(["0.125"])


def test_a_lesson_stays_through_small_edits_and_spares_the_users_own_goal(ours):
    ours.goal.fill("cheap(Town)")
    expect(ours.half.locator(".lesson")).to_be_visible()
    ours.press("Three logics")
    expect(ours.drafts).to_have_count(2)
    ours.page.go_back()
    expect(ours.goal).to_have_value("cheap(Town)")


def test_two_windows_keep_both_their_edits(ours, page, server):
    ours.run(0.125)
    other = Playground(page.context.new_page(), server.url)
    expect(other.degrees).to_have_text(["0.125"])
    other.run(0.25)
    ours.run(0.5)
    expect(ours.drafts).to_have_count(2)
    ours.menu.select_option(index=1)
    expect(ours.degrees).to_have_text(["0.25"])


def test_a_draft_keeps_its_options_and_the_query_of_each_language(page, server):
    ours = Playground(page, f"{server.url}#xml")
    ours.editor("Query").fill("//price")
    ours.half.get_by_role("radio", name="Keywords").check()
    ours.editor("Query").fill("melia")
    ours.half.get_by_label("Rank by relevance").check()
    page.reload()
    expect(ours.half.get_by_label("Rank by relevance")).to_be_checked()
    ours.half.get_by_role("radio", name="XPath").check()
    expect(ours.editor("Query")).to_have_value("//price")


def test_a_draft_is_deleted_only_when_the_user_agrees(ours, page):
    ours.run(0.125)
    page.once("dialog", lambda dialog: dialog.dismiss())
    ours.press("Delete draft")
    expect(ours.drafts).to_have_count(1)
    page.once("dialog", lambda dialog: dialog.accept())
    ours.press("Delete draft")
    expect(ours.drafts).to_have_count(0)


def test_full_storage_is_told_and_the_draft_lasts_with_the_page(ours, page):
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    ours.run(0.125)
    expect(ours.half.get_by_role("status")).to_contain_text("cannot keep this draft")
    ours.menu.select_option("circles")
    ours.menu.select_option(index=0)
    expect(ours.degrees).to_have_text(["0.125"])


def test_a_download_is_the_text_and_a_document_stays_readable(ours, page, tmp_path, cli):
    ours.run(0.125)
    with page.expect_download() as download:
        ours.press("Download")
    assert download.value.suggested_filename == "program.fpl"
    assert download.value.path().read_text() == "mine('é☃') with 0.125."
    page.get_by_role("link", name="XML").click()
    xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a>Cádiz</a>'
    (file := tmp_path / "old.xml").write_text(xml, encoding="latin-1")
    ours.open_file(file)
    expect(ours.drafts).to_have_text(["old.xml"])
    with page.expect_download() as download:
        ours.press("Download")
    assert cli("xpath", "/a", download.value.path(), "--raw").out == "Cádiz\n"


def test_back_and_forward_go_through_examples_questions_and_edits(ours, page):
    ours.press("Three logics")
    expect(page).to_have_url(re.compile("#rules/example/weekend/3$"))
    ours.run(0.125)
    page.get_by_role("link", name="XML").click()
    expect(page).to_have_url(re.compile("#xml/example/hotels$"))
    page.go_back()
    expect(ours.degrees).to_have_text(["0.125"])
    page.go_back()
    expect(ours.degrees).to_have_text(["0.6", "0.3"])
    page.go_back()
    expect(ours.degrees).to_have_count(5)
    page.go_forward()
    page.go_forward()
    expect(ours.degrees).to_have_text(["0.125"])


def test_a_link_to_a_question_opens_it(elsewhere, server):
    theirs = elsewhere(f"{server.url}#xml/example/shop/2")
    expect(theirs.half.locator(".hit .text").first).to_have_text("Travel kettle")


def test_the_address_holds_the_users_text_which_waits_to_be_run(ours, page, elsewhere):
    ours.run(0.125)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    ours.press("Copy link")
    expect(ours.half.get_by_role("status")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert TEXT_LINK.search(link)
    expect(page).to_have_url(link)
    theirs = elsewhere(link)
    expect(theirs.program).to_have_value("mine('é☃') with 0.125.")
    expect(theirs.half.get_by_role("status")).to_contain_text("came from a link")
    expect(theirs.degrees).to_have_count(0)
    theirs.press("Run")
    expect(theirs.degrees).to_have_text(["0.125"])


def test_a_text_too_long_for_a_link_is_still_kept(ours, page):
    long = f"% {b64encode(os.urandom(130_000)).decode()}\np."
    ours.program.fill(long)
    ours.press("Copy link")
    expect(ours.half.get_by_role("status")).to_contain_text("too long for a link")
    page.reload()
    expect(ours.program).to_have_value(long)


@pytest.mark.parametrize("address", ["text/!!", "text/AAAA", "text", "draft/7", "example/none"])
def test_a_damaged_link_is_told(page, server, address):
    ours = Playground(page, f"{server.url}#rules/{address}")
    expect(ours.half.get_by_role("status")).to_contain_text("This link is damaged")
    expect(ours.degrees).to_have_count(5)
