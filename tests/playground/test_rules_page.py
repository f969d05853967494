import pytest
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def half(page, server):
    page.goto(server.url)
    half = page.get_by_role("region", name="Rules")
    expect(half.locator(".count")).to_have_text("5 answers")
    return half


def editor(half, name):
    return half.get_by_role("textbox", name=name, exact=True)


def run(half, program, goal):
    editor(half, "Program").fill(program)
    editor(half, "Goal").fill(goal)
    editor(half, "Goal").press("Enter")


def degrees(half):
    return half.locator(".answers .figure")


def test_answers_are_ranked_with_bars_and_prolog(half):
    run(half, "p(a) with 0.25.\np(b) with 0.75.", "p(X)")
    expect(degrees(half)).to_have_text(["0.75", "0.25"])
    expect(half.locator(".answers td code")).to_have_text(["b", "a"])
    expect(half.locator(".bar").first).to_have_css("--low", "0.75")
    half.get_by_role("tab", name="Prolog").click()
    expect(half.locator(".prolog pre:visible")).to_contain_text("p(b, 0.75)")
    expect(half.locator(".prolog pre:visible")).not_to_contain_text("leq(")


def test_swapping_the_lattice_runs_the_goal_again(half):
    half.get_by_role("button", name="Three logics").click()
    expect(degrees(half)).to_have_text(["0.6", "0.3"])
    half.get_by_label("Logic").select_option(label="unit, product")
    expect(degrees(half)).to_have_text(["0.54", "0.24"])
    half.get_by_role("tab", name="Lattice").click()
    text = editor(half, "Lattice").input_value()
    editor(half, "Lattice").fill(text.replace("tnorm(prod)", "tnorm(luka)"))
    editor(half, "Lattice").press("Control+Enter")
    expect(degrees(half)).to_have_text(["0.5", "0.1"])
    expect(half.locator(".lattices option:checked")).to_have_text("your own")


def test_similarities_join_in(half, page):
    page.locator("[data-menu=rules]").select_option(label="First steps: near enough")
    expect(degrees(half)).to_have_text(["1.0", "0.5", "0.4"])
    half.get_by_role("tab", name="Similarities").click()
    editor(half, "Similarities").fill("metro ~ bus = 0.2.")
    half.get_by_role("button", name="Run").click()
    expect(degrees(half)).to_have_text(["1.0", "0.2"])


def test_the_derivation_folds_and_explains_an_answer(half):
    leaves = half.locator(".ending.answer:visible")
    expect(leaves).to_have_count(5)
    half.locator("summary", has_text="@very").first.locator("code").click()
    expect(leaves).to_have_count(3)
    half.get_by_role("row", name="0.392").get_by_text("oslo").click()
    expect(leaves).to_have_count(1)
    expect(half.locator(".state.chosen")).to_contain_text("0.392 {Town/oslo}")
    half.locator(".step:visible", has_text="line 10").click()
    expect(half.locator(".line.current")).to_contain_text("lively(oslo)")


def test_a_syntax_error_is_marked_at_its_line(half):
    run(half, "p(a).\np(b) <- q(b)).\np(c).", "p(X)")
    expect(half.locator(".problems")).to_contain_text("program, line 2")
    expect(half.locator(".line.error")).to_have_text("p(b) <- q(b)).")
    expect(half.locator(".culprit")).to_have_text(")")
    half.locator(".place").click()
    expect(editor(half, "Program")).to_be_focused()
    expect(editor(half, "Program")).to_have_js_property("selectionStart", 18)
    half.page.keyboard.press("Delete")
    expect(half.locator(".line.error")).to_have_count(0)


def test_a_refused_escape_is_marked(half, folder):
    run(half, "p.\np <- {open('escaped.txt', write, _)}, top.", "p")
    expect(half.locator(".problems .error")).to_contain_text("the sandbox does not allow this")
    expect(half.locator(".line.error")).to_contain_text("open(")
    assert not (folder / "escaped.txt").exists()


def test_an_endless_goal_shows_its_tree_and_can_be_stopped(half):
    run(half, "spin <- spin.\nrest with 0.5.", "spin")
    expect(half.locator(".ending.cut")).to_be_visible()
    half.get_by_role("button", name="Stop").click()
    expect(half.locator(".problems")).to_contain_text("stopped")
    editor(half, "Goal").fill("rest")
    editor(half, "Goal").press("Enter")
    expect(degrees(half)).to_have_text(["0.5"])


def test_an_endless_goal_meets_the_time_limit(page, hasty_server):
    page.goto(hasty_server.url)
    half = page.get_by_role("region", name="Rules")
    expect(half.locator(".outcome")).to_have_attribute("aria-busy", "false")
    run(half, "p with 0.5.\np <- {repeat, fail}, top.", "p")
    expect(half.locator(".problems")).to_contain_text("time limit of 3 s")
    expect(degrees(half)).to_have_text(["0.5"])


def test_markup_in_a_program_stays_text(half):
    run(half, f"p('{MARKUP}').", "p(X)")
    expect(half.locator(".answers td code")).to_have_text([f"'{MARKUP}'"])
    expect(half.locator(".derivation")).to_contain_text(MARKUP)
    expect(half.locator("img")).to_have_count(0)


def test_why_shows_the_proof_of_that_answer(half):
    half.get_by_role("row", name="0.392").get_by_role("button", name="why?").click()
    expect(half.locator(".proof .figure")).to_have_text(["0.392", "0.7"])
    expect(half.locator(".proof code").first).to_have_text("visit(oslo) <- 0.8 &prod @very(0.7)")
    half.locator(".proof").get_by_role("button", name="line 10").click()
    expect(half.locator(".line.current")).to_contain_text("lively(oslo)")
    run(half, f"p('{MARKUP}') with 0.5.", "p(X)")
    expect(half.locator(".proof code")).to_have_text([f"p('{MARKUP}')"])


def test_a_controllers_sets_are_drawn_and_follow_the_program(half, page):
    page.locator("[data-menu=rules]").select_option("controller")
    expect(half.get_by_role("img", name="temperature: cold, warm, hot")).to_be_visible()
    expect(half.locator(".sets polygon")).to_have_count(7)
    run(half, "size(X, big) <- membership(X, gauss(5, 2)).", "size(5, Word)")
    expect(half.locator(".sets text")).to_have_text(["big", "5", "0", "1"])
    run(half, "p.", "p")
    expect(half.get_by_role("tab", name="Sets")).to_be_hidden()


def test_a_blank_program_says_how_to_start(half, page):
    page.locator("[data-menu=rules]").select_option(label="A blank program")
    expect(editor(half, "Program")).to_have_value("")
    expect(half.locator(".answers")).to_contain_text("Write some rules")
    expect(half.locator(".problems li")).to_have_count(0)


def test_messages_name_the_pages_controls(half):
    run(half, "r(X) <- r(X) & r(X).", "r(a)")
    expect(half.locator(".problems")).to_contain_text("“Best answers only” gives answers")
    expect(half.locator(".problems")).not_to_contain_text("--")
    run(half, "likes(anna).", "likes(ana)")
    expect(half.locator(".problems .hint")).to_contain_text("did you mean anna?")


def test_the_cheat_sheet_is_served_with_the_pages_that_it_links_to(half, page):
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Cheat sheet").click()
    sheet = opened.value
    expect(sheet.get_by_role("heading", name="Glossary")).to_be_visible()
    sheet.get_by_role("link", name="rules tutorial").first.click()
    expect(sheet.get_by_role("heading", level=1)).to_have_text("Rules: a tutorial")


def test_the_keyboard_is_enough(half, page):
    half.get_by_role("tab", name="Program").focus()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    expect(editor(half, "Similarities")).to_be_visible()
    while not editor(half, "Goal").evaluate("area => area === document.activeElement"):
        page.keyboard.press("Tab")
    page.keyboard.press("Control+a")
    page.keyboard.type("sunny(oslo)\n")
    expect(degrees(half)).to_have_text(["0.3"])


@pytest.mark.parametrize("name", ["rules", "xml"])
def test_a_narrow_window_cuts_nothing_off(page, server, name):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(f"{server.url}#{name}")
    expect(page.locator(".answers .bar:visible").first).to_be_visible()
    too_wide = "parts => parts.filter(p => p.scrollWidth > p.clientWidth).map(p => p.className)"
    assert page.locator("html, .card, .scroll").evaluate_all(too_wide) == []


def test_the_caret_stays_on_the_coloured_text_of_wrapped_lines(half):
    editor(half, "Program").fill(f"p(X) <-\t{'q(X) &prod ' * 30}{'r' * 300}.\n\n" * 9)
    heights = "area => [area.scrollHeight, area.previousSibling.offsetHeight]"
    typed, coloured = editor(half, "Program").evaluate(heights)
    assert typed == pytest.approx(coloured, abs=2)
