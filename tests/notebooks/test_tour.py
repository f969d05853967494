import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from lxml import html
from nbclient import NotebookClient


def test_the_tour_runs_and_shows_its_results(root, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(root / "examples" / "tour.ipynb", as_version=4)
    # With no folders to look in, `python3` is this interpreter, whatever the user has installed.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=200, startup_timeout=200)
    client.execute(cwd=str(root / "examples"), cleanup_kc=True)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output for output in outputs if output.output_type != "execute_result"] == []
    pages = [html.fromstring(output.data["text/html"]) for output in outputs]
    visits, tree, frame, routes, near, explained, cheap = [
        [[cell.text_content() for cell in row.iter("td")] for row in page.xpath("//tbody/tr")]
        or page
        for page in pages
    ]
    assert visits == [["0.72", "cadiz"], ["0.45", "nice"], ["0.135", "oslo"]]
    assert "failure step" in tree.text_content()
    assert [town for _, town in frame] == ["cadiz", "nice", "oslo"]
    assert routes == [["125", "seville"], ["235", "malaga"], ["250", "cadiz"], ["655", "madrid"]]
    assert [row[:2] for row in near[:2]] == [["1.0", "Melia"], ["0.5", "NH"]]
    assert [row[:2] for row in explained[:2]] == [["1.0", "Melia"], ["0.666667", "Hilton"]]
    assert cheap[0][:2] == ["0.85", "Melia"]
