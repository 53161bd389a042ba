// Sets the blocks of report.json. They are defined in blocks.py.
#let data = json("report.json")
#let grey = luma(85)
#let colours = (
  holds: rgb("#1b6e3a"),
  partly: rgb("#9a5b00"),
  fails: rgb("#b3261e"),
)

#set document(title: "Reproduction report: " + data.paper, date: none)
#set page(paper: "a4", margin: (x: 1.9cm, top: 1.5cm, bottom: 1.7cm), numbering: "1")
#set text(font: ("Libertinus Serif", "DejaVu Sans", ..data.fonts), size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.85em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading: set block(above: 1.3em, below: 0.7em)
#show table: set par(justify: false)
#show "'": "’"

#let badge(verdict) = text(fill: colours.at(verdict, default: grey), weight: "bold", verdict)

#let verdicts(b) = {
  set text(size: 8.8pt)
  table(
    columns: (auto, 1fr, auto),
    inset: (x: 4pt, y: 2.3pt),
    stroke: none,
    fill: (_, row) => if calc.even(row) { luma(243) },
    ..for (id, statement, verdict, ours) in b.rows {
      let below = if ours != "" { linebreak() + text(size: 8.2pt, fill: grey, ours) }
      (link(label(id), id), statement + below, badge(verdict))
    },
  )
}

#let entry(b) = block(breakable: false, above: 1.1em, width: 100%, {
  set text(size: 9.3pt)
  set par(justify: false)
  block(fill: luma(243), inset: 4pt, below: 0.5em, grid(
    columns: (6.1em, 1fr, auto),
    column-gutter: 0.5em,
    [#strong(b.id)#label(b.id)], strong(b.title), badge(b.verdict),
  ))
  pad(x: 4pt, grid(
    columns: (6.1em, 1fr),
    gutter: 0.5em,
    ..b.details.map(((name, words)) => (text(fill: grey, name), words)).flatten(),
  ))
})

#let numbers(b) = {
  set text(size: 8.3pt, hyphenate: false)
  let widest(pieces) = calc.max(0pt, ..pieces.map(piece => measure(piece).width))
  let cells(column) = b.rows.map(row => row.at(column))
  let longest(column) = calc.max(0, ..cells(column).map(str.len))
  let has-prose = range(b.header.len()).any(column => longest(column) > 50)
  // Numbers never wrap, so their headings do. Prose shares the width that is left.
  let width(column) = if b.numeric.at(column) {
    widest(b.header.at(column).split(" ").map(strong) + cells(column)) + 8.5pt
  } else if has-prose and longest(column) > 20 {
    calc.min(longest(column), 70) * 1fr
  } else { auto }
  let heading(words) = strong(words.split(", ").map(part => part.split(" ").map(box).join(" ")).join(",\n"))
  context align(center, table(
    columns: range(b.header.len()).map(width),
    align: (column, row) => {
      (if b.numeric.at(column) { right } else { left }) + (if row == 0 { bottom } else { top })
    },
    inset: (x: 4pt, y: 2.8pt),
    stroke: none,
    table.hline(stroke: 0.7pt),
    table.header(..b.header.map(heading)),
    table.hline(stroke: 0.4pt),
    ..b.rows.flatten(),
    table.hline(stroke: 0.7pt),
  ))
  b.notes.join(" ")
}

#let caption(b) = {
  set text(size: 9.2pt)
  set par(justify: false, spacing: 0.7em)
  par[#strong(b.label + ". " + b.title + ".") #b.caption]
  if b.bears_on.len() > 0 {
    par[Bears on #b.bears_on.map(((id, verdict)) => [#link(label(id), id)~(#badge(verdict))]).join(", ").]
  }
  par(text(size: 8pt, fill: grey, b.provenance))
}

#let picture(b) = image(b.name + ".pdf", width: 100%, alt: b.title)

// A figure of many panels shrinks to leave room for its caption.
#let captioned(b) = {
  layout(area => {
    let natural = measure(picture(b), width: area.width).height
    align(center, box(width: area.width * calc.min(1, 20cm / natural), picture(b)))
  })
  caption(b)
}

#let together(body, long: false) = block(breakable: long, above: 1.3em, below: 1.3em, width: 100%, body)

// Figures of one column stand in pairs. One left over has its caption beside it.
#let narrow(pair) = together(grid(
  columns: (1fr, 1fr),
  column-gutter: 1.2em,
  ..if pair.len() == 2 { pair.map(captioned) } else { (picture(pair.at(0)), caption(pair.at(0))) },
))

#text(size: 17pt, weight: "bold")[Reproduction report]
#block(above: 0.8em)[#emph(data.paper) \ #data.source]

#let waiting = ()
#for (index, b) in data.blocks.enumerate() {
  if b.kind == "exhibit" and not b.wide {
    waiting.push(b)
    continue
  }
  waiting.chunks(2).map(narrow).join()
  waiting = ()
  if b.kind == "heading" {
    if b.new_page { pagebreak(weak: true) }
    heading(level: b.level, b.text)
  } else if b.kind == "paragraph" {
    let words = par(if b.lead != "" { strong(b.lead) + " " } + b.text)
    // A table without a caption stays with the paragraph that explains it.
    let explains = data.blocks.at(index + 1, default: b).kind == "grid"
    if explains { block(sticky: true, breakable: false, words) } else { words }
  } else if b.kind == "verdicts" {
    verdicts(b)
  } else if b.kind == "entry" {
    entry(b)
  } else if b.kind == "grid" {
    together(numbers(b), long: b.rows.len() > 20)
  } else if b.grid != none {
    together(caption(b) + numbers(b.grid), long: b.grid.rows.len() > 20)
  } else {
    together(captioned(b))
  }
}
#waiting.chunks(2).map(narrow).join()
