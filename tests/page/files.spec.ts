import { strFromU8, unzipSync } from 'fflate';
import { decodeText } from '../../www/src/store/files';
import { expect, Playground, replaceText, test } from './playground';

const FILES = {
  'helper.pl':
    ':- op(700, xfx, likes).\ndouble(X, Y) :- Y is 2 * X.\nboth(X) :- double(1, X) & double(1, X).\n',
  'main.pl':
    ":- consult(helper).\nann likes bob.\ntotal(T) :- open('n.txt', read, S), read(S, N), close(S), double(N, T).\n",
  'n.txt': '21.\r\n',
};

test('a program consults and reads its files, which are saved, shared and downloaded with it', async ({
  playground,
  page,
  browser,
}) => {
  await playground.open();
  await playground.press('Run');
  await playground.upload(FILES);
  await expect(page.locator('.file-tabs button')).toHaveText(['program.pl', 'helper.pl', 'n.txt']);
  await playground.ask('total(T), ann likes Who');
  await expect(playground.answers).toHaveText(['T = 42,\nWho = bob']);

  await playground.press('n.txt');
  await replaceText(page.getByRole('textbox', { name: 'n.txt' }), '50.');
  await page.reload();
  await playground.ask('total(T)');
  await expect(playground.answers).toHaveText(['T = 100']);

  const { name, bytes } = await playground.download('Download the program');
  const archive = Object.entries(unzipSync(bytes)).map(([file, contents]) => [file, strFromU8(contents)]);
  expect(name).toBe('main.zip');
  expect(Object.fromEntries(archive)).toEqual({
    'program.pl': FILES['main.pl'],
    'helper.pl': FILES['helper.pl'],
    'n.txt': '50.',
  });

  const other = new Playground(await browser.newPage());
  await other.open(await playground.link());
  await other.press('Run it');
  await expect(other.answers).toHaveText(['T = 100']);
  await other.page.close();
});

test('marks, errors and operators belong to the right file', async ({ playground, page }) => {
  await playground.open();
  await playground.upload({
    ...FILES,
    'helper.pl': `${FILES['helper.pl']}broken(a b).\n`,
    'main.pl': `${FILES['main.pl']}lone(X).\n`,
  });
  await expect(page.locator('.cm-lintRange')).toHaveText(['X']);
  await playground.ask('both(X)');
  await playground.press('All');
  await expect(playground.answers).toHaveText(['X = 2']);
  await expect(page.locator('.sequenced')).toHaveCount(0);
  await playground.press('helper.pl:4');
  await expect(page.locator('.sequenced')).toHaveText('&');
  await expect(page.getByRole('textbox', { name: 'helper.pl' })).toBeFocused();
});

test('files are made, renamed and removed, and what a query writes can be kept', async ({
  playground,
  page,
}) => {
  await playground.start('', "open('out.txt', write, S), write(S, hello), close(S)", { mode: 'Run' });
  await playground.until('done');
  await playground.press('Files', 'Keep with the program');
  await expect(page.getByRole('textbox', { name: 'out.txt' })).toHaveText('hello');

  await playground.press('Files');
  await page.getByLabel('Name of a new file').fill('out.txt');
  await playground.press('New file');
  await expect(page.getByRole('alert')).toContainText('there is a file named out.txt already');
  await page.getByLabel('Name of out.txt').fill('greeting.txt');
  await page.getByLabel('Name of a new file').fill('empty.pl');
  await playground.press('New file');
  await expect(page.locator('.file-tabs button')).toHaveText(['program.pl', 'greeting.txt', 'empty.pl']);
  await playground.press('Files', 'Remove empty.pl');
  page.once('dialog', (dialog) => void dialog.accept());
  await playground.choose('Add files from disk', { 'greeting.txt': 'goodbye' });
  await expect(page.getByRole('textbox', { name: 'greeting.txt' })).toHaveText('goodbye');
  await expect(page.locator('.file-tabs button')).toHaveText(['program.pl', 'greeting.txt']);
});

const PRICE = "price('café', '€').\nok.";
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const utf32 = (text: string) =>
  Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer);
const SAVED_AS = {
  'UTF-8': Buffer.from(PRICE),
  'UTF-8 with a mark and CRLF': Buffer.from(`\ufeff${PRICE.replace('\n', '\r\n')}`),
  'CR and an end-of-file character': Buffer.from(`${PRICE.replace('\n', '\r')}\x1a`),
  'UTF-16LE': utf16(`\ufeff${PRICE}`),
  'UTF-16BE': utf16(`\ufeff${PRICE}`).swap16(),
  'UTF-16LE without a mark': utf16(PRICE),
  'UTF-16BE without a mark': utf16(PRICE).swap16(),
  'UTF-32LE': utf32(`\ufeff${PRICE}`),
};

test('every way of saving a text decodes alike', () => {
  for (const [form, bytes] of Object.entries(SAVED_AS)) expect(decodeText(bytes), form).toBe(PRICE);
});

test('files load alike, however they were saved, and what is no text is refused', async ({
  playground,
  page,
}) => {
  await playground.open();
  await playground.press('Run');
  for (const [name, contents] of Object.entries({
    windows: Buffer.from(PRICE.replace('€', '\x80'), 'latin1'),
    wide: SAVED_AS['UTF-16BE'],
    script: `#!/usr/bin/env swipl\r${PRICE.replace(', ', ',\u00a0')}`,
  })) {
    await playground.upload({ [`${name}.pl`]: contents });
    await expect(page.getByLabel('Name of the program')).toHaveValue(name);
    await playground.ask('price(X, Y), ok');
    await expect(playground.results).toHaveText('1X = café,\nY = €No more answers.');
  }
  await playground.upload({ 'picture.png': Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1') });
  await expect(page.getByRole('alert')).toHaveText('picture.png could not be opened: it is not a text file.');
});

test("plunit's results are listed test by test", async ({ playground, page }) => {
  const tests = [
    ':- begin_tests(sums).',
    'test(adds, X == 2) :- X is 1 + 1.',
    'test(wrong, X == 3) :- X is 1 + 1.',
    'test(later, blocked(unfinished)) :- fail.',
    ':- end_tests(sums).',
  ];
  await playground.start(tests.join('\n'), 'true');
  await playground.press('Run tests');
  const rows = playground.region('Tests').getByRole('listitem');
  await expect(rows).toHaveText([/passedaddsLine 2$/, /failedwrongLine 3.*3/s, /skippedlater/]);
  await expect(page.locator('[data-counter=failed]')).toHaveText('1');
  await rows.nth(1).getByRole('button').click();
  await expect(playground.editor).toBeFocused();
  await page.keyboard.type('%');
  await playground.press('Run tests');
  await expect(rows).toHaveText([/passedadds/, /skippedlater/]);
});
