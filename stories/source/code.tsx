import { SyntaxHighlighter } from 'storybook/internal/components';
import { convert, ThemeProvider, themes } from 'storybook/theming';
import './code.css';

// Storybook's colours for code are fixed to one scheme. Without them, the style sheet's apply.
const THEME = { ...convert(themes.light), code: {} };

export function Code({ text, language = 'tsx' }: { text: string; language?: 'tsx' | 'css' }) {
  return (
    <div className="code">
      <ThemeProvider theme={THEME}>
        <SyntaxHighlighter language={language} format={false}>
          {text}
        </SyntaxHighlighter>
      </ThemeProvider>
    </div>
  );
}
