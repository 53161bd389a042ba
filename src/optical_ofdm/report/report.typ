// Sets the blocks of report.json. They are defined in blocks.py.
#let data = json("report.json")
#let grey = luma(85)
#let colours = (
  holds: rgb("#1b6e3a"),
  partly: rgb("#9a5b00"),
  fails: rgb("#b3261e"),
)

#set document(title: "Reproduction report: " + data.paper, date: none)
#set page(paper: "a4", margin: (x: 1.9cm, top: 1.7cm, bottom: 1.9cm), numbering: "1")
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.85em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading: set block(above: 1.3em, below: 0.7em)
#show table: set par(justify: false)
#show "'": "’"

#let badge(verdict) = text(fill: colours.at(verdict, default: grey), weight: "bold", verdict)

#let verdicts(b) = {
  set text(size: 9.2pt)
  table(
    columns: (auto, 1fr, auto),
    inset: (x: 4pt, y: 3.4pt),
    stroke: none,
    fill: (_, row) => if calc.even(row) { luma(243) },
    ..for (id, statement, verdict, ours) in b.rows {
      let below = if ours != "" { linebreak() + text(size: 8.6pt, fill: grey, ours) }
      (link(label(id), id), statement + below, badge(verdict))
    },
  )
}

#let entry(b) = block(breakable: false, above: 1.1em, width: 100%, {
  set text(size: 9.3pt)
  set par(justify: false)
  block(fill: luma(243), inset: 4pt, below: 0.5em, grid(
    columns: (5.6em, 1fr, auto),
    column-gutter: 0.5em,
    [#strong(b.id)#label(b.id)], strong(b.title), badge(b.verdict),
  ))
  pad(x: 4pt, grid(
    columns: (5.6em, 1fr),
    gutter: 0.5em,
    ..b.details.map(((name, words)) => (text(fill: grey, name), words)).flatten(),
  ))
})

#let numbers(b) = {
  set text(size: 8.3pt, hyphenate: false)
  let widest(pieces) = calc.max(0pt, ..pieces.map(piece => measure(piece).width))
  // Numbers never wrap, so their headings do, and text takes the width that is left.
  let width(column) = if b.numeric.at(column) {
    let heading = b.header.at(column).split(" ").map(strong)
    widest(heading + b.rows.map(row => row.at(column))) + 8.5pt
  } else { auto }
  context align(center, table(
    columns: range(b.header.len()).map(width),
    align: (column, row) => {
      (if b.numeric.at(column) { right } else { left }) + (if row == 0 { bottom } else { top })
    },
    inset: (x: 4pt, y: 2.8pt),
    stroke: none,
    table.hline(stroke: 0.7pt),
    table.header(..b.header.map(words => strong(words.split(" ").map(box).join(" ")))),
    table.hline(stroke: 0.4pt),
    ..b.rows.flatten(),
    table.hline(stroke: 0.7pt),
  ))
  b.notes.join(" ")
}

#let caption(b) = {
  set text(size: 9.2pt)
  set par(justify: b.wide, spacing: 0.7em)
  par[#strong(b.label + ". " + b.title + ".") #b.caption]
  if b.bears_on.len() > 0 {
    par[Bears on #b.bears_on.map(((id, verdict)) => [#link(label(id), id)~(#badge(verdict))]).join(", ").]
  }
  par(justify: false, text(size: 8pt, fill: grey, b.provenance))
}

#let exhibit(b) = block(breakable: b.grid != none and b.grid.rows.len() > 20, above: 1.5em, below: 1.5em, {
  let picture() = image(b.name + ".pdf", width: 100%, alt: b.title)
  if b.grid != none {
    caption(b)
    numbers(b.grid)
  } else if b.wide {
    // A figure of many panels shrinks to leave room for its caption.
    layout(area => {
      let natural = measure(picture(), width: area.width).height
      align(center, box(width: area.width * calc.min(1, 21cm / natural), picture()))
    })
    caption(b)
  } else {
    grid(columns: (3.5in, 1fr), column-gutter: 1.5em, align: top, picture(), pad(top: 1em, caption(b)))
  }
})

#text(size: 17pt, weight: "bold")[Reproduction report]
#block(above: 0.8em)[#emph(data.paper) \ #data.source]

#for b in data.blocks {
  if b.kind == "heading" {
    if b.new_page { pagebreak(weak: true) }
    heading(level: b.level, b.text)
  } else if b.kind == "paragraph" {
    par(if b.lead != "" { strong(b.lead) + " " } + b.text)
  } else if b.kind == "verdicts" {
    verdicts(b)
  } else if b.kind == "entry" {
    entry(b)
  } else if b.kind == "grid" {
    block(breakable: b.rows.len() > 20, above: 1em, below: 1.2em, width: 100%, numbers(b))
  } else {
    exhibit(b)
  }
}
