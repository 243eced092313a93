// Streamlit has no setting for the language of its own words, so they are replaced where it puts them.
function words({ data }) {
  const own = (window.yureWords ??= watchWords());
  if (data.chosen) document.cookie = `${data.chosen}; path=/; max-age=31536000; samesite=lax`;
  if (own.language === data.language) return;
  Object.assign(own, { language: data.language, table: data.words });
  // The browser chooses Japanese glyphs, and not Chinese ones, by this.
  document.documentElement.lang = data.language;
  own.restart();
}

function watchWords() {
  const PLACES = [
    "[data-testid=stFileUploaderDropzone]",
    "[data-testid=InputInstructions]",
    "[data-testid=stTopNavSection]",
    "[data-testid=stMainMenuPopover]",
    "[data-testid=stStatusWidget]",
    "[data-testid=stTooltipContent]",
  ].join();
  // These list users' names too, so only two phrases are replaced in them.
  const [MENUS, IN_MENUS] = ["[role=listbox]", ["Select all", "No results"]];
  const own = { table: {} };
  const replaced = new WeakMap();
  let waiting = false;

  function translated(english) {
    const [, size, rest] = english.match(/^(\d\w*)( .*)/) ?? [];
    const key = size ? `{size}${rest}` : english;
    return Object.hasOwn(own.table, key) ? own.table[key].replace("{size}", size) : english;
  }
  function replace() {
    waiting = false;
    for (const place of document.querySelectorAll(`${PLACES},${MENUS}`)) {
      const walker = document.createTreeWalker(place, NodeFilter.SHOW_TEXT);
      for (let node; (node = walker.nextNode()); ) {
        const last = replaced.get(node);
        const english = last?.shown === node.data ? last.english : node.data;
        if (place.matches(MENUS) && !IN_MENUS.includes(english)) continue;
        const shown = translated(english);
        replaced.set(node, { english, shown });
        if (node.data !== shown) node.data = shown;
      }
    }
  }
  const observer = new MutationObserver(() => {
    if (!waiting) requestAnimationFrame(replace);
    waiting = true;
  });
  own.restart = () => {
    observer.disconnect();
    if (Object.keys(own.table).length) observer.observe(document.body, { childList: true, characterData: true, subtree: true });
    replace();
  };
  return own;
}
