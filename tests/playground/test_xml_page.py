import pytest
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def half(page, server):
    page.goto(server.url)
    page.get_by_role("link", name="XML").click()
    half = page.get_by_role("region", name="XML")
    half.get_by_role("button", name="Depth and order").click()
    expect(texts(half)).to_have_text(["NH", "Sheraton", "Hilton"])
    return half


def query(half):
    return half.get_by_role("textbox", name="Query")


def ask(half, text):
    query(half).fill(text)
    query(half).press("Control+Enter")


def paste(half, document):
    half.get_by_role("tab", name="Source").click()
    half.get_by_role("textbox", name="Document").fill(document)


def texts(half):
    return half.locator(".hit .text")


def degrees(half):
    return half.locator(".hit > summary .figure")


def test_answers_light_up_the_tree_and_show_their_factors(half):
    hilton = half.locator(".lit", has_text="Hilton")
    expect(half.locator(".lit")).to_have_count(3)
    expect(hilton).to_have_css("--degree", "0.45")
    hilton.click()
    factors = half.locator(".hit[open] .factor", has_text="for 1")
    expect(factors).to_contain_text(["DEEP=0.5 for 1 level", "DOWN=0.9 for 1 earlier sibling"])
    half.locator(".hit", has_text="Sheraton").locator("summary").press("Enter")
    expect(half.locator(".node.chosen")).to_have_text("@name Sheraton")


def test_sliders_rewrite_the_query_and_rank_again(half):
    for _ in range(10):
        half.get_by_label("DEEP").press("ArrowRight")
    half.get_by_label("DOWN").fill("0.5")
    expect(degrees(half)).to_have_text(["1.0", "0.5", "0.5"])
    expect(texts(half)).to_have_text(["NH", "Hilton", "Sheraton"])
    half.get_by_label("FILTER").fill("0.6")
    expect(texts(half)).to_have_text(["NH"])
    written = '[FILTER=0.6]//hotel[[DEEP=1; DOWN=0.5]//close_to/text() = "Sol"]/@name'
    expect(query(half)).to_have_value(written)


def test_sliders_follow_the_query_and_leave_its_strings_alone(half):
    ask(half, '//hotel[@name != "[DOWN=0.3]"]/price')
    expect(half.get_by_label("DOWN")).to_have_value("1")
    half.get_by_label("DOWN").fill("0.5")
    half.get_by_label("DEEP").fill("0.8")
    expect(query(half)).to_have_value('[DOWN=0.5; DEEP=0.8]//hotel[@name != "[DOWN=0.3]"]/price')
    expect(degrees(half)).to_have_text(["0.8", "0.4", "0.2", "0.1", "0.05"])


def test_an_empty_result_offers_suggestions(half):
    ask(half, "/hotels/hotl/price")
    half.locator(".suggestion", has_text="SWAP hotl hotel").first.click()
    expect(query(half)).to_have_value("/hotels/hotel/price")
    expect(texts(half)).to_have_text(["100", "150", "50", "575", "475"])


@pytest.mark.parametrize(
    ("example", "language", "ranking"),
    [
        ("Students: fuzzy XQuery", "XQuery", ["1.0", "0.73", "0.25"]),
        ("A course: keywords in uncertain data", "Keywords", ["0.372414"]),
        ("A car: asking without the schema", "Pattern", ["0.539583"]),
    ],
)
def test_the_other_languages_give_their_degrees(half, page, example, language, ranking):
    page.locator("[data-menu=xml]").select_option(label=example)
    expect(half.get_by_role("radio", name=language)).to_be_checked()
    expect(degrees(half)).to_have_text(ranking)
    expect(half.locator(".lit")).to_have_count(len(ranking))
    half.get_by_label("FILTER").fill("0.8")
    expect(degrees(half)).to_have_text([degree for degree in ranking if float(degree) >= 0.8])


def test_each_language_keeps_its_query(half):
    half.get_by_role("radio", name="Keywords").check()
    ask(half, "melia 100")
    expect(half.locator(".hit .path")).to_have_text(["/hotels/hotel[1]"])
    half.get_by_role("radio", name="XPath").check()
    expect(texts(half)).to_have_text(["NH", "Sheraton", "Hilton"])


def test_markup_in_a_document_stays_text(half):
    escaped = MARKUP.replace("<", "&lt;")
    paste(half, f'<a b="{escaped}"><script><![CDATA[{MARKUP}]]></script><!--{MARKUP}--></a>')
    ask(half, f'//script[. = "{MARKUP}"] | //@b')
    expect(texts(half)).to_have_text([MARKUP, MARKUP])
    half.locator(".hit summary").last.click()
    expect(half.locator(".explanation")).to_contain_text(MARKUP)
    expect(half.locator(".outline .node", has_text=MARKUP)).to_have_count(3)
    expect(half.locator("img, script")).to_have_count(0)


def test_errors_are_marked_in_the_query_and_the_document(half):
    ask(half, "//hotel[price xor pool]")
    expect(half.locator(".ask .culprit")).to_have_text("xor")
    paste(half, "<a>\n<b></c>\n</a>")
    half.get_by_role("tab", name="Tree").click()
    expect(half.locator(".problems")).to_contain_text("document, line 2")
    expect(half.locator(".line.error:visible")).to_have_text("<b></c>")


def test_a_file_opens_in_its_own_encoding(half, page, tmp_path):
    file = tmp_path / "inns.xml"
    file.write_text("<inns><inn>Cádiz</inn></inns>", encoding="utf-16")
    query(half).fill("//inn")
    with page.expect_file_chooser() as chooser:
        half.get_by_role("button", name="Open…").click()
    chooser.value.set_files(file)
    expect(texts(half)).to_have_text(["Cádiz"])
    expect(half.locator(".lit")).to_have_text("inn")
    expect(half.locator(".lesson")).to_be_hidden()
    expect(half.locator(".chip")).to_have_count(0)


def test_where_no_guess_is_fair_the_obstacle_is_named(half):
    ask(half, "//hotel[price < 10]")
    expect(half.locator(".problems")).to_contain_text("but none passes [price < 10]")
    expect(half.locator(".suggestion")).to_have_count(0)
