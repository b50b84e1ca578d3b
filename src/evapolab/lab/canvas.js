// The page's half of Canvas in canvas.py.

const SMALLEST = 0.6 // of a figure's own size; in a narrower window the figures wrap
const FONTS = ["text", "axis_label_text", "major_label_text", "label_text"].map(part => `${part}_font_size`)

/** Bokeh, from the notebook's first plot; or from the kernel, where that output is gone or in another frame. */
async function bokeh(model, line) {
  const name = model.get("versions")
  if (!window[name])
    await new Promise(resolve => {
      line.on("msg:custom", message => message.kind === "scripts" && resolve((0, eval)(message.script)))
      model.send({kind: "scripts"})
    })
  await window[name]
  while (!window.Bokeh?.embed) await new Promise(resolve => setTimeout(resolve, 25))
  return window.Bokeh
}

/** Bokeh paints within 1/60 s and a frame. Its own `view.ready` stays pending for good once a timer has run late. */
const painted = () => new Promise(resolve => setTimeout(() => requestAnimationFrame(resolve), 20))

/** A function that scales the figures, and less so their text and dots, to the room in `el`. */
function fitter(doc, views, el, share) {
  const plots = doc.roots().map(plot => ({plot, width: plot.frame_width, height: plot.frame_height}))
  const fonts = [...doc.all_models].flatMap(part =>
    FONTS.filter(name => name in part.properties)
      .map(name => ({part, name, size: part[name]?.value ?? part[name]}))
      .filter(({size}) => typeof size === "string" && size.endsWith("pt")))
  const dots = [...doc.all_models]
    .filter(part => part.type === "Scatter" && part.size.value)
    .map(part => ({part, size: part.size.value}))
  const sum = numbers => numbers.reduce((a, b) => a + b, 0)
  let last = 1
  return async () => {
    for (let round = 0; round < 2 && el.clientWidth; round++) { // larger text widens the axes
      await painted()
      const axes = sum(views.map(view => view.bbox.width - view.frame.bbox.width + 8))
      const across = (el.clientWidth - axes) / sum(plots.map(({width}) => width))
      // In VS Code the output has a frame of its own, as tall as what it holds.
      const tall = window === window.top ? window.innerHeight : 0.85 * screen.availHeight
      const down = (share * tall) / Math.max(...plots.map(({height}) => height))
      const [scale, wide] = [Math.min(across, down), across].map(value => Math.max(value, SMALLEST))
      if (Math.abs(scale * wide - last) < 0.01) return
      last = scale * wide
      const text = Math.min(Math.max(Math.sqrt(scale), 1), 1.5)
      for (const {part, name, size} of fonts) part[name] = `${(parseFloat(size) * text).toFixed(1)}pt`
      for (const {part, size} of dots) part.size = size * text
      for (const {plot, width, height} of plots)
        plot.setv({
          frame_width: Math.floor(width * (plot.tags.includes("stretches") ? wide : scale)),
          frame_height: Math.floor(height * scale),
        })
    }
  }
}

/** ipywidgets reads a slider's typed number only on Enter, only up to a comma, and not after a true minus sign. */
function readTyped({type, key, target}) {
  if (!target.matches?.(".evapolab .widget-readout")) return
  if (type === "input") target.edited = true
  else if (key === "Enter") {
    target.edited = false
    target.textContent = target.textContent.replace(",", ".").replace("−", "-")
  } else if (type === "blur" && target.edited)
    target.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", keyCode: 13, bubbles: true}))
}

async function render({model, el: widget}) {
  const line = await model.widget_manager.get_model(model.get("line"))
  const el = widget.appendChild(document.createElement("div"))
  const page = Math.random().toString(36)
  let Bokeh, doc, views, fit
  let queue = Promise.resolve()
  const inTurn = work => { queue = queue.then(work).catch(reportError) }
  el.classList.add("evapolab-canvas")
  el.style.cssText = "display:flex;flex-wrap:wrap;gap:0 6px;align-items:flex-start"

  function clear() {
    views?.clear()
    if (doc) Bokeh.documents.splice(Bokeh.documents.indexOf(doc), 1)
    doc = views = fit = undefined
  }

  async function draw(json) {
    el.style.minHeight = `${el.clientHeight}px`
    clear()
    const drawn = (doc = Bokeh.require("document").Document.from_json(JSON.parse(json)))
    drawn.on_change(change => {
      for (const event of change.events ?? [change])
        if (event.kind === "MessageSent" && event.msg_data.origin)
          model.send({kind: "event", patch: drawn.create_json_patch([event])})
    })
    views = await Bokeh.embed.add_document_standalone(drawn, el)
    fit = fitter(drawn, drawn.roots().map(plot => views.get_one(plot)), el, model.get("height"))
    await fit()
    el.style.minHeight = ""
  }

  function heard(message, buffers) {
    if (message.kind === "figures" && Bokeh && [null, page].includes(message.page))
      inTurn(() => draw(message.json))
    if (message.kind === "patch") {
      const bytes = buffers.map(b => b.buffer.slice(b.byteOffset, b.byteOffset + b.byteLength))
      const arrays = new Map(message.ids.map((id, index) => [id, bytes[index]]))
      inTurn(() => doc?.apply_json_patch(JSON.parse(message.json), arrays))
    }
  }
  line.on("msg:custom", heard)
  for (const type of ["input", "keydown", "blur"]) document.addEventListener(type, readTyped, true)

  const refit = () => inTurn(() => fit?.())
  const observer = new ResizeObserver(refit)
  observer.observe(el)
  window.addEventListener("resize", refit)
  // JupyterLab marks widgets when their kernel restarts, but not when it is shut down.
  const watch = setInterval(() => {
    const kernel = model.widget_manager?.kernel
    if (kernel === null || kernel?.status === "dead") widget.classList.add("jupyter-widgets-disconnected")
  }, 1000)
  bokeh(model, line).then(loaded => {
    Bokeh = loaded
    model.send({kind: "open", page})
  })
  return () => {
    line.off("msg:custom", heard)
    observer.disconnect()
    clearInterval(watch)
    window.removeEventListener("resize", refit)
    inTurn(clear)
  }
}

export default {render}
