"use strict";
// What the other files share. A user's text only ever reaches the page as a text node.

const byId = (id) => document.getElementById(id);
const packed = JSON.parse(byId("packed").textContent);
const grouped = (count) => count.toLocaleString("en");

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Isolates a user's text, so that its direction leaves the text around it alone.
const isolated = (text) => element("bdi", {}, text);

// Returns a function that computes its result once for each argument.
function remembered(compute) {
  const results = new Map();
  return (key) => results.get(key) ?? results.set(key, compute(key)).get(key);
}

// A group's id is "c" for the whole graph, and "c3.1" for part 1 of community 3.
const wholeGraph = "c";
const opens = (id) => Object.hasOwn(packed.views, id);
const parentOf = (id) => id.includes(".") ? id.slice(0, id.lastIndexOf(".")) : wholeGraph;
const loadView = remembered((id) => unpack(packed.views[id]));

