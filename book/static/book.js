// Draws the plots that stills.py left in the page, at a size that fits it.

const SMALLEST = 0.62 // of a figure's own size; where a row would need less, its figures wrap
const NARROWEST = 260 // pixels
const GAP = 6

document.body.dataset.theme = "light" // the diagrams and plots are drawn for a white page

const ruler = document.createElement("canvas").getContext("2d")
const isLegend = part => part.type === "Legend"

/** A function that makes a plot's titles small enough for a width. Bokeh would cut them off. */
function titleFitter(plot) {
  const titles = [plot.title, ...plot.above, ...plot.below].filter(part => part?.type === "Title" && part.text)
  const measured = titles.map(title => {
    const [font, style] = [title.text_font_size, title.text_font_style].map(value => value.value ?? value)
    ruler.font = `${style} ${font} Helvetica, Arial, sans-serif`
    const lines = String(title.text.text ?? title.text).split("\n")
    return {title, font, width: Math.max(...lines.map(line => ruler.measureText(line).width))}
  })
  return room => {
    for (const {title, font, width} of measured)
      title.text_font_size = font.replace(/[\d.]+/, size => (size * Math.min(1, room / width)).toFixed(1))
  }
}

/** A function that scales plots to share one row if they can, and otherwise each to the width of `box`. */
function fitter(plots, views, box) {
  const sizes = plots.map(plot => {
    const {frame: {bbox: {left, width, height}}, bbox} = views.get_one(plot)
    const legends = plot.right.every(isLegend) ? plot.right : []
    return {plot, left, width, height, right: bbox.width - left - width, legends, fitTitles: titleFitter(plot)}
  })
  const sum = name => sizes.reduce((total, size) => total + size[name], 0)
  return () => {
    const room = Math.max(box.clientWidth, NARROWEST)
    const shared = (room - sum("left") - sum("right") - 2 * GAP * sizes.length) / sum("width")
    for (const {plot, left, width, height, right, legends, fitTitles} of sizes) {
      const alone = margin => (room - left - margin - GAP) / width
      const crowded = legends.length > 0 && alone(right) < SMALLEST // then the legends go under the plot
      if (legends.length && crowded !== plot.below.includes(legends[0])) {
        const below = plot.below.filter(part => !legends.includes(part))
        plot.setv(crowded ? {below: [...below, ...legends], right: []} : {below, right: legends})
      }
      const margin = crowded ? 2 * GAP : right
      const scale = Math.max(Math.min(1, shared >= SMALLEST ? shared : alone(margin)), 0.2)
      const keepsShape = plot.match_aspect || plot.renderers.some(({glyph}) => glyph?.type.startsWith("Image"))
      fitTitles(width * scale + margin - GAP)
      plot.setv({
        frame_width: Math.floor(width * scale),
        frame_height: Math.floor(height * (keepsShape ? scale : Math.max(scale, 0.8))),
        width: null,
        height: null,
        sizing_mode: null,
      })
    }
  }
}

async function draw(box) {
  const drawing = Bokeh.require("document").Document.from_json(JSON.parse(box.firstElementChild.textContent))
  const plots = drawing.roots().filter(root => root.toolbar)
  for (const plot of plots) { // a finger or the wheel moves the page, not the plot
    plot.setv({toolbar_location: null, output_backend: "canvas"})
    plot.toolbar.tools = plot.toolbar.tools.filter(tool => tool.type === "HoverTool")
    plot.toolbar.setv({active_drag: null, active_scroll: null, active_tap: null, active_multi: null})
  }
  const views = await Bokeh.embed.add_document_standalone(drawing, box)
  await new Promise(resolve => setTimeout(() => requestAnimationFrame(resolve), 20)) // see `painted` in canvas.js
  const fit = fitter(plots, views, box)
  let width = box.clientWidth
  fit()
  new ResizeObserver(() => width !== (width = box.clientWidth) && fit()).observe(box)
  box.classList.add("drawn")
}

addEventListener("DOMContentLoaded", async () => {
  window.MathJax?.startup?.promise.then(() => { // a long equation shrinks this far, and then scrolls
    for (const svg of document.querySelectorAll("div.math svg[width$=ex]"))
      svg.style.minWidth = `${SMALLEST * parseFloat(svg.getAttribute("width"))}ex`
  })
  for (const box of document.querySelectorAll(".figures")) await draw(box).catch(reportError)
})
