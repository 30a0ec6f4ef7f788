// Tables of rows, and what they share with the rest of a report.
#let ink = rgb("#12355b")
#let faint = luma(200)
#let muted = luma(80)
#let alert = rgb("#b3202c")
#let alert-shade = rgb("#fbe9ea")

// pdf.py puts a quantity between control codes 1, with a 2 before its subscript.
#let set-out(words) = if "\u{1}" not in words { words } else {
  words.split("\u{1}").map(piece => if "\u{2}" not in piece { piece } else {
    let (symbol, subscript) = piece.split("\u{2}")
    box(text(style: "italic", symbol) + sub(typographic: false, size: 0.75em, text(style: "normal", subscript)))
  }).join()
}
#let stressed(word) = text(fill: alert, weight: "bold", upper(word))

#let lettering(body) = {
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", hyphenate: false, ligatures: false)
  body
}

#let title-line(title) = if title != "" { block(sticky: true, above: 12pt, below: 5pt, strong(set-out(title))) }
#let hairlines = (x, y) => (bottom: 0.3pt + faint)

// Kept on one page unless it is tall: what cannot break and does not fit runs off the paper.
#let together(long, body) = context {
  let width = (if page.flipped { page.height } else { page.width }) - 40mm
  let tall = long or measure(body, width: width).height > if page.flipped { 70mm } else { 85mm }
  block(breakable: tall, width: 100%, above: 12pt, body)
}

// Given `strips`, each of which is some rows, it makes a page of each. table_strips.py gives the reason.
#let rows-table(it, strips: none) = {
  let count = it.columns.len()
  set text(if it.small_type { 8pt } else { 9pt })
  let cell(value, place) = if it.digest.at(place) {
    text(font: "DejaVu Sans Mono", size: 6.8pt, value)
  } else if value in it.failing-words { stressed(value) } else { set-out(value) }
  let has-prose = it.prose.any(share => share > 0)
  let flexible = if has-prose { it.prose.map(share => share > 0) } else if true in it.numeric.slice(1) {
    // A first column of numbers names the rows, and stays at the margin.
    (false,) + it.numeric.slice(1)
  } else { it.digest.map(d => not d) }
  // Beside prose, the heading of a column of numbers takes two lines, and leaves it the room.
  let heading-of((place, name)) = if has-prose and it.numeric.at(place) and name.len() > 12 {
    name.replace(regex(" ([^ ]+)$"), found => "\n" + found.captures.first())
  } else { name }
  // Prose takes all the spare width, which would leave nine octaves huddled at the edge.
  let spectra-beside-prose = count == 11 and has-prose and it.numeric.slice(2).all(numeric => numeric)
  let headings = it.columns.enumerate().map(heading-of).map(column => text(weight: "bold", size: 0.94em, set-out(column)))
  let cells(rows) = rows.map(row => {
    let fill = if row.any(value => value in it.failing-words) { alert-shade }
    let tall = row.any(value => value.len() + 60 * value.matches("\n").len() > 900)
    row.enumerate().map(((place, value)) => table.cell(breakable: tall, fill: fill, cell(value, place)))
  }).flatten()
  let header-row = if strips == none and "strips" in it { 1 } else { 0 }
  let with-columns = table.with(
    columns: range(count).map(place => if not flexible.at(place) { auto } else if has-prose { it.prose.at(place) * 1fr } else {
      (calc.max(it.least_letters.at(place), 5) + 2) * 1fr
    }),
    align: (x, y) => (if it.numeric.at(x) { right } else { left }) + (if y == header-row { bottom } else { top }),
    stroke: (x, y) => (bottom: if y == header-row { 0.7pt + ink } else { 0.3pt + faint }),
    inset: (x, y) => {
      let side = if not it.small_type { 4pt } else if spectra-beside-prose { 5pt } else { 2.5pt }
      let follows-numbers = x > 0 and it.numeric.at(x - 1) and not it.numeric.at(x)
      (left: if follows-numbers { 3 * side } else { side }, right: side, y: 3.2pt)
    },
  )
  // A row of no height, which gives a table and all its strips the same columns.
  let spacers(more) = it.widest.enumerate().map(((place, values)) => table.cell(stroke: (bottom: none), box(
    width: if flexible.at(place) { 0pt } else {
      calc.max(..(values.map(value => cell(value, place)) + more.at(place)).map(shown => measure(shown).width))
    })))
  if strips != none {
    context {
      let first = spacers(headings.map(heading => (heading,)))
      for rows in strips { page(with-columns(rows: (0pt, auto), ..first, ..cells(rows))) }
    }
  } else {
    together(it.long, {
      title-line(it.title)
      // Below a table that breaks, a note could go onto the next page alone.
      let note(..more) = if it.note != "" { block(above: 5pt, below: 5pt, ..more, text(8.5pt, set-out(it.note))) }
      if it.long { note(sticky: true) }
      if "strips" in it {
        // In the header, the spacers cannot pass for a row that keeps it company at the foot of a page.
        context with-columns(rows: (0pt, auto), table.header(..spacers(((),) * count), ..headings),
          ..it.strips.map(((file, number)) =>
            table.cell(colspan: count, inset: 0pt, breakable: false, image(file, page: number, width: 100%))))
      } else { with-columns(table.header(..headings), ..cells(it.rows)) }
      if not it.long { note() }
    })
  }
}
