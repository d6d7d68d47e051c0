import type { MarkedToken, Token } from 'marked';
import type { ComponentChildren } from 'preact';

/** Builds elements from Markdown's tokens. HTML is shown as text, and an image by its description. */
export function Markdown({ tokens }: { tokens: Token[] }) {
  return <>{(tokens as MarkedToken[]).map(draw)}</>;
}

function draw(token: MarkedToken): ComponentChildren {
  const inside = 'tokens' in token && token.tokens ? <Markdown tokens={token.tokens} /> : undefined;
  switch (token.type) {
    case 'paragraph':
    case 'heading':
      return <p>{inside}</p>;
    case 'strong':
      return <strong>{inside}</strong>;
    case 'em':
      return <em>{inside}</em>;
    case 'codespan':
      return <code>{token.text}</code>;
    case 'code':
      return <pre>{token.text}</pre>;
    case 'br':
      return <br />;
    case 'list': {
      const items = token.items.map((item) => (
        <li>
          <Markdown tokens={item.tokens} />
        </li>
      ));
      return token.ordered ? <ol>{items}</ol> : <ul>{items}</ul>;
    }
    case 'link':
      if (!/^(https?:\/\/|#)/.test(token.href)) return inside;
      return (
        <a href={token.href} rel="noreferrer">
          {inside}
        </a>
      );
    case 'space':
    case 'checkbox':
    case 'def':
      return null;
    default:
      return inside ?? ('text' in token ? token.text : token.raw);
  }
}
