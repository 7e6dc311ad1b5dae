//! Names stay text in every output, and a page stays small.

use crate::Workspace;

#[test]
fn names_stay_text() {
    let workspace = Workspace::with(&[
        ("names.csv", "name,time\n<script>x</script> & y,20\n=1+1,9\n\"a,\"\"b\"\"\",8\n"),
        ("control.json", r#"{"\u001b[2Jwipe": 9, "b": 1}"#),
        ("catalog.csv", "name,cost,speed\n<img src=x>,1,1\n"),
    ]);
    for line in [
        "schedule names.csv --machines 2",
        "plan --times names.csv --machine-cost 1 --noise 0.1",
        "compare --times names.csv --catalog catalog.csv",
    ] {
        workspace.text(&format!("{line} --report page.html"));
        let page = workspace.read("page.html");
        assert!(
            page.contains("&lt;script&gt;x&lt;/script&gt; &amp; y") && page.contains("<svg"),
            "{line}"
        );
        assert!(
            ["<script", "<img", "http:", "https:"].iter().all(|markup| !page.contains(markup)),
            "{line}"
        );
    }
    assert!(
        workspace
            .text("schedule names.csv --machines 1 --csv")
            .ends_with("'=1+1,9.0,1,20.0\n\"a,\"\"b\"\"\",8.0,1,29.0\n")
    );
    for line in [
        "schedule control.json --machines 1",
        "schedule control.json --machines 1 --only 1",
        "plan --times control.json --machine-cost 0.1",
    ] {
        assert!(workspace.text(line).contains("\\u{1b}[2Jwipe"), "{line}");
    }
}

#[test]
fn the_page_does_not_grow_with_the_jobs() {
    let times: String = (0..60_000).map(|job| format!("{}\n", 1 + job % 97)).collect();
    let workspace = Workspace::with(&[("many.txt", &times)]);
    workspace.text("schedule many.txt --machines 20 --report page.html");
    let page = workspace.read("page.html");
    assert!(page.contains("short jobs") && page.len() < 100_000);
}
