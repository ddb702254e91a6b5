// Asks jschardet how much a text resembles a language in each code page that TextDecoder reads.

import { messageOf } from '../../../contract/errors.js';
import { invalidLine } from '../invalid-file.js';
import { bytesOf } from './word-sample.js';

/** By jschardet's name for each, the name that TextDecoder takes. */
const CODE_PAGES: Record<string, string> = {
  cp1250: 'windows-1250',
  cp1251: 'windows-1251',
  cp1252: 'windows-1252',
  cp1253: 'windows-1253',
  cp1254: 'windows-1254',
  cp1255: 'windows-1255',
  cp1256: 'windows-1256',
  cp1257: 'windows-1257',
  cp1258: 'windows-1258',
  cp874: 'windows-874',
  cp866: 'ibm866',
  'iso8859-2': 'iso-8859-2',
  'iso8859-4': 'iso-8859-4',
  'iso8859-5': 'iso-8859-5',
  'iso8859-6': 'iso-8859-6',
  'iso8859-7': 'iso-8859-7',
  'iso8859-13': 'iso-8859-13',
  'koi8-r': 'koi8-r',
  'koi8-u': 'koi8-u',
  'mac-roman': 'macintosh',
  cp932: 'shift_jis',
  euc_jis_2004: 'euc-jp',
  gb18030: 'gb18030',
  big5hkscs: 'big5',
  cp949: 'euc-kr',
};

/** Best first. A code page in which the text is not valid is left out. */
export type Scores = Map<string, number>;

/** The library's models are large, so only a file that needs them fetches them. */
export async function loadScorer(line: number): Promise<(text: string) => Scores> {
  const { chardet } = await import('jschardet').catch((cause: unknown) => {
    throw invalidLine(
      line,
      'it is not UTF-8, and the script that detects code pages could not be loaded. Pass its ' +
        `code page as the encoding option. Cause: ${messageOf(cause)}`,
    );
  });
  const includeEncodings = Object.keys(CODE_PAGES);
  const options = { includeEncodings, compatNames: false, ignoreThreshold: true };
  return (text) =>
    new Map(
      chardet.detectAll(bytesOf(text), options).flatMap(({ encoding, confidence }) => {
        const name = CODE_PAGES[encoding ?? ''];
        return name ? [[name, confidence]] : [];
      }),
    );
}
