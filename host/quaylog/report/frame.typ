// The look of every report. All text comes from document.json as strings, and is never read as markup.
#import "tables.typ": *

#let doc = json("document.json")
#let (text-width, text-height) = (170mm, 251mm)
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
#show figure: set block(above: 14pt, below: 14pt)

#let fact((label, value, missing)) = (text(fill: muted, set-out(label)), if missing { emph(value) } else { set-out(value) })
#let fact-table = table.with(stroke: hairlines, inset: (x: 3pt, y: 3.4pt))

#let facts(it) = if it.rows.len() > 0 {
  show: together.with(it.rows.len() > 14)
  title-line(it.title)
  set text(9.5pt)
  fact-table(columns: (52mm, 1fr), ..it.rows.map(fact).flatten())
}

#let shown(it) = if it.kind == "heading" { heading(level: it.level, set-out(it.text))
} else if it.kind == "paragraph" { block(sticky: it.leads, par(set-out(it.text)))
} else if it.kind == "facts" { facts(it)
} else if it.kind == "table" { rows-table(it)
} else if it.kind == "plot" { figure(image(it.file, width: text-width), caption: set-out(it.caption))
} else { figure(image(it.file, width: 100%, height: 95mm, fit: "contain"), caption: set-out(it.caption)) }

#let first-page = {
  grid(columns: (1fr, auto), gutter: 10mm,
    {
      text(11pt, fill: muted, tracking: 1pt, upper(doc.kind))
      if doc.number != "" { text(11pt, fill: muted, "   " + doc.number) }
      block(above: 9pt, text(17pt, weight: "bold", fill: ink, doc.title))
      if doc.subject != "" { block(above: 10pt, text(14pt, doc.subject)) }
    },
    if doc.logo != none { box(width: 38mm, height: 20mm, image(doc.logo, width: 100%, height: 100%, fit: "contain")) },
  )

  let figures = doc.figures
  if figures.rows.len() + doc.outcomes.len() > 0 {
    block(width: 100%, above: 14pt, stroke: 0.8pt + ink, inset: 10pt, {
      if figures.rows.len() > 0 {
        let few = figures.rows.len() <= 4 and not doc.crowded
        table(columns: (1fr,) + (auto,) * (figures.headings.len() - 1), stroke: hairlines,
          inset: (x: 6pt, y: if few { 4.5pt } else { 3.4pt }),
          align: (x, y) => horizon + if x == 0 { left } else { right },
          fill: (x, y) => if y > 0 and figures.failing.at(y - 1) { alert-shade },
          ..figures.headings.map(label => text(8.5pt, fill: muted, label)),
          ..figures.rows.zip(figures.failing).map((((label, value, ..rest), failing)) => (set-out(label),
            text(if few { 14pt } else { 10.5pt }, weight: "bold", fill: if failing { alert } else { black }, set-out(value)),
            ..rest)).flatten())
      }
      block(above: 7pt, below: 7pt, table(columns: (22mm, auto, 1fr), stroke: none, inset: (x: 6pt, y: 4pt), align: horizon,
        ..doc.outcomes.map(((label, word, why)) => (label,
          text(12pt, weight: "bold", if word in ("fail", "invalid") { stressed(word) } else { upper(word) }),
          set-out(why))).flatten()))
      set text(9pt)
      pad(x: 6pt, list(..doc.reasons.map(set-out)))
    })
  } else {
    block(above: 14pt, text(9pt, list(..doc.reasons.map(set-out))))
  }

  doc.deciding.map(shown).join()

  // In two columns where the page has more to carry.
  block(above: 14pt, {
    set text(9.5pt)
    let cells = doc.cover.map(fact).flatten() + (text(fill: muted, "Pages"), context [#counter(page).final().first() in all])
    if doc.crowded {
      set text(9pt)
      fact-table(columns: (auto, 1fr, auto, 1fr), ..cells)
    } else { fact-table(columns: (52mm, 1fr), ..cells) }
  })
}

#let signature = if doc.signer != none {
  block(breakable: false, above: 0pt, inset: (top: 12mm), grid(
    columns: (3fr, 3fr, 2fr), column-gutter: 8mm, row-gutter: 4pt, align: bottom,
    if doc.signer == "not stated" { emph(doc.signer) } else { doc.signer }, none, none,
    ..range(3).map(_ => line(length: 100%, stroke: 0.5pt)),
    ..("Supervisor", "Signature", "Date").map(label => text(8.5pt, fill: muted, label))))
}

// A full page is set smaller, so that the signature stands under what is signed. Smaller than this could not be read.
#context {
  let room = text-height - measure(signature, width: text-width).height - 1mm
  let fits(share) = measure(first-page, width: text-width / share).height * share <= room
  let share = (1, 0.95, 0.9, 0.85, 0.8).find(fits)
  if share in (1, none) { first-page } else {
    scale(share * 100%, reflow: true, origin: top + left, block(width: text-width / share, first-page))
  }
}
#v(1fr)
#signature
#pagebreak()

#if doc.contents > 0 {
  show outline: set text(9.5pt)
  outline(depth: doc.contents)
}

#let runs = ()
#for it in doc.blocks {
  if runs.len() == 0 or runs.last().turned != it.turned { runs.push((turned: it.turned, blocks: ())) }
  runs.last().blocks.push(it)
}
#for run in runs {
  let body = run.blocks.map(shown).join()
  if run.turned { page(flipped: true, body) } else { body }
}
