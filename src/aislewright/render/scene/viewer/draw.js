// Unpack the batches of a view and draw them with WebGL 2, one instanced call for each batch.

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 corner;
layout(location = 1) in vec4 place;
layout(location = 2) in vec3 scale;
layout(location = 3) in vec3 paint;
uniform mat3 axes;
uniform vec3 eye;
uniform vec4 lens;
out vec3 seen;
flat out vec3 colour;
void main() {
  vec3 point = corner * scale;
  float c = cos(radians(place.w)), s = sin(radians(place.w));
  seen = (vec3(mat2(c, s, -s, c) * point.xy, point.z) + place.xyz - eye) * axes;
  colour = paint;
  gl_Position = vec4(seen.xy * lens.xy, seen.z * lens.z + lens.w, -seen.z);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 seen;
flat in vec3 colour;
uniform vec3 sun, light;
uniform float opacity;
out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
  pixel = vec4(colour * dot(light, max(vec3(1, dot(normal, sun), normal.z), 0.0)), opacity);
}`;

const dot = (one, other) => one[0] * other[0] + one[1] * other[1] + one[2] * other[2];

// The reverse of `_packed` in page.py: a table with this many columns, row by row.
async function unpack(text, columns, steps, Table) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const differences = new Int32Array(await new Response(stream).arrayBuffer());
  const table = new Table(differences.length), rows = table.length / columns;
  for (let column = 0; column < columns; column++) {
    for (let row = 0, sum = 0; row < rows; row++) {
      sum += differences[column * rows + row];
      table[row * columns + column] = sum / steps;
    }
  }
  return table;
}

async function unpackBatch(batch, steps) {
  const corners = await unpack(batch.corners, 3, steps, Float32Array);
  const triangles = await unpack(batch.triangles, 3, 1, Uint32Array);
  const copies = await unpack(batch.copies, 8, steps, Float32Array);
  const count = copies.length / 8, colours = new Uint8Array(4 * count);
  for (let copy = 0; copy < count; copy++) colours.set(batch.palette[copies[8 * copy + 7]], 4 * copy);
  return { corners, triangles, copies, colours, count, showsThrough: batch.showsThrough };
}

// A crew's tracks, and the batch of its pins with a function that moves those to some places.
async function unpackCrew(crew, steps) {
  if (!crew) return { tracks: [], batches: [], move() {} };
  const tracks = await Promise.all(crew.tracks.map((track) => unpack(track, 4, crew.steps, Float64Array)));
  const pins = { ...(await unpackBatch(crew.pins, steps)), moves: true };
  const move = (places) =>
    places.forEach(([x, y, state], picker) => {
      pins.copies.set([x, y], 8 * picker);
      pins.colours.set(crew.pins.palette[state], 4 * picker);
    });
  return { tracks, batches: [pins], move };
}

// The vertex array of a batch, and a function that sends its copies again.
function upload(gl, batch) {
  const array = gl.createVertexArray();
  const store = (target, data, buffer = gl.createBuffer()) => {
    gl.bindBuffer(target, buffer);
    gl.bufferData(target, data, batch.moves ? gl.DYNAMIC_DRAW : gl.STATIC_DRAW);
    return buffer;
  };
  const attribute = (index, size, type, stride, offset) => {
    gl.enableVertexAttribArray(index);
    gl.vertexAttribPointer(index, size, type, type !== gl.FLOAT, stride, offset);
    gl.vertexAttribDivisor(index, index ? 1 : 0);
  };
  gl.bindVertexArray(array);
  store(gl.ELEMENT_ARRAY_BUFFER, batch.triangles);
  store(gl.ARRAY_BUFFER, batch.corners);
  attribute(0, 3, gl.FLOAT, 0, 0);
  const copies = store(gl.ARRAY_BUFFER, batch.copies);
  attribute(1, 4, gl.FLOAT, 32, 0);
  attribute(2, 3, gl.FLOAT, 32, 16);
  const colours = store(gl.ARRAY_BUFFER, batch.colours);
  attribute(3, 3, gl.UNSIGNED_BYTE, 4, 0);
  const resend = () => {
    store(gl.ARRAY_BUFFER, batch.copies, copies);
    store(gl.ARRAY_BUFFER, batch.colours, colours);
  };
  return { array, resend };
}

function link(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  return (name) => gl.getUniformLocation(program, name);
}

// A function that draws the batches as a camera sees them.
function painter(gl, batches, scene) {
  const uniform = link(gl), arrays = batches.map((batch) => upload(gl, batch)), canvas = gl.canvas;
  const paint = (opacity, depthTest, wanted) => {
    gl.uniform1f(uniform("opacity"), opacity);
    gl.depthFunc(depthTest);
    batches.forEach((batch, index) => {
      if (!wanted(batch)) return;
      gl.bindVertexArray(arrays[index].array);
      gl.drawElementsInstanced(gl.TRIANGLES, batch.triangles.length, gl.UNSIGNED_INT, 0, batch.count);
    });
  };
  for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.enable(feature);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  gl.clearColor(1, 1, 1, 1);
  gl.uniform3fv(uniform("light"), scene.light);
  return ({ axes, eye, near, far }) => {
    const density = Math.min(Math.max(devicePixelRatio, 1.5), 2);
    const width = Math.round(canvas.clientWidth * density), height = Math.round(canvas.clientHeight * density);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const focus = 1 / Math.tan((scene.fieldOfView * Math.PI) / 360), depth = near - far;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("axes"), false, axes.flat());
    gl.uniform3fv(uniform("eye"), eye);
    gl.uniform3fv(uniform("sun"), axes.map((axis) => dot(axis, scene.sun)));
    gl.uniform4f(uniform("lens"), (focus * height) / width, focus, (far + near) / depth, (2 * far * near) / depth);
    paint(1, gl.LESS, (batch) => !batch.moves);
    paint(scene.faint, gl.GREATER, (batch) => batch.showsThrough);
    gl.clear(gl.DEPTH_BUFFER_BIT); // no rack hides a picker
    batches.forEach((batch, index) => batch.moves && arrays[index].resend());
    paint(1, gl.LESS, (batch) => batch.moves);
  };
}
