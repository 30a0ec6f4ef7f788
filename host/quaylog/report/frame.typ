// The look of every report. All text comes from document.json as strings, and is never read as markup.
#import "tables.typ": *

#let doc = json("document.json")
#let joined(..parts) = parts.pos().filter(part => part != "").join(" · ")

#let marks = if doc.marks.len() > 0 {
  box(stroke: 1pt, inset: (x: 6pt, y: 3pt), text(9pt, weight: "bold", tracking: 0.6pt, fill: black,
    upper(doc.marks.join(" · "))))
}
#let shortened(line) = {
  let letters = line.replace("\n", " ").clusters()
  if letters.len() > 60 { letters.slice(0, 59).join() + "…" } else { letters.join(default: "") }
}

#set document(title: joined(doc.kind, doc.subject), author: doc.company)
#show: lettering
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 26mm, bottom: 20mm),
  header: context {
    set text(8.5pt, fill: muted)
    let running = joined(shortened(doc.company), shortened(doc.subject))
    grid(columns: (1fr, auto), align: (left + horizon, right + horizon), gutter: 8pt,
      if counter(page).get().first() > 1 { running }, marks)
  },
  footer: context {
    set text(8.5pt, fill: muted)
    joined(doc.kind, shortened(doc.number), doc.issued)
    h(1fr)
    [Page #counter(page).display() of #counter(page).final().first()]
  },
)
#set heading(numbering: "1.1")
#show heading: set text(fill: ink)
#show heading.where(level: 1): set block(above: 18pt, below: 9pt)
#show figure.caption: set text(9pt)
#show figure: set block(above: 12pt, below: 12pt)

#let facts(it, ..more) = if it.rows.len() > 0 {
  show: together.with(it.rows.len() > 20)
  title-line(it.title)
  set text(9.5pt)
  table(columns: (52mm, 1fr), stroke: hairlines, inset: (x: 3pt, y: 3.4pt),
    ..it.rows.map(((label, value, missing)) => (text(fill: muted, label), if missing { emph(value) } else { value })).flatten(),
    ..more)
}

// The first page.
#grid(columns: (1fr, auto), gutter: 10mm,
  {
    text(11pt, fill: muted, tracking: 1pt, upper(doc.kind))
    if doc.number != "" { text(11pt, fill: muted, "   " + doc.number) }
    block(above: 9pt, text(17pt, weight: "bold", fill: ink, doc.title))
    if doc.subject != "" { block(above: 10pt, text(14pt, doc.subject)) }
  },
  if doc.logo != none { box(width: 38mm, height: 20mm, image(doc.logo, width: 100%, height: 100%, fit: "contain")) },
)

#if doc.figures.len() + doc.outcomes.len() > 0 {
  block(width: 100%, above: 14pt, stroke: 0.8pt + ink, inset: 10pt, {
    if doc.figures.len() > 0 {
      let size = if doc.figures.len() > 5 { 10.5pt } else { 14pt }
      let used = range(4).filter(place => place < 2 or doc.figures.any(row => row.at(place) != "–"))
      let kept(row) = used.map(place => row.at(place))
      table(columns: kept((1fr, auto, auto, auto)), stroke: hairlines, inset: (x: 6pt, y: 4.5pt),
        align: (x, y) => horizon + if x == 0 { left } else { right },
        ..kept(("", "Result", "Limit", "Uncertainty, k = 2")).map(label => text(8.5pt, fill: muted, label)),
        ..doc.figures.map(((label, value, ..rest)) => kept((label, text(size, weight: "bold", value), ..rest))).flatten())
    }
    table(columns: (22mm, auto, 1fr), stroke: none, inset: (x: 6pt, y: 4pt), align: horizon,
      ..doc.outcomes.map(((label, word, why)) => (label, text(12pt, weight: "bold", upper(word)), why)).flatten())
    set text(9pt)
    pad(x: 6pt, list(..doc.reasons))
  })
}

#v(6pt)
#facts(doc.cover, text(fill: muted, "Pages"), context [#counter(page).final().first() in all])

#if doc.signer != none {
  v(1fr)
  block(breakable: false, above: 16mm, grid(columns: (3fr, 3fr, 2fr), column-gutter: 8mm, row-gutter: 4pt, align: bottom,
    if doc.signer == "not stated" { emph(doc.signer) } else { doc.signer }, none, none,
    ..range(3).map(_ => line(length: 100%, stroke: 0.5pt)),
    ..("Supervisor", "Signature", "Date").map(label => text(8.5pt, fill: muted, label))))
}
#pagebreak()

#let shown(it) = if it.kind == "heading" { heading(level: it.level, it.text)
} else if it.kind == "paragraph" { block(sticky: it.leads, par(it.text))
} else if it.kind == "facts" { facts(it)
} else if it.kind == "table" { rows-table(it)
} else if it.kind == "plot" { figure(image(it.file, width: 100%), caption: it.caption)
} else { figure(image(it.file, width: 100%, height: 95mm, fit: "contain"), caption: it.caption) }

// Wide tables in a row share their turned pages, with the headings that lead to them.
#let runs = ()
#let turned = false
#for it in doc.blocks.rev() {
  turned = if it.kind == "heading" { turned } else { it.at("turned", default: false) }
  if runs.len() == 0 or runs.last().turned != turned { runs.push((turned: turned, blocks: ())) }
  runs.last().blocks.push(it)
}
#for run in runs.rev() {
  let body = run.blocks.rev().map(shown).join()
  if run.turned { page(flipped: true, body) } else { body }
}
