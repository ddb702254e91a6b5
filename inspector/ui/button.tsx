import type { ComponentProps, ReactElement } from 'react';
import { Icon, type IconName } from './icon.js';

interface ButtonProps extends Omit<ComponentProps<'button'>, 'children' | 'ref'> {
  label: string;
  icon?: IconName;
  tone?: 'plain' | 'quiet' | 'primary' | 'danger';
  /** When the icon stands in for the label, which assistive technology still gets. */
  iconOnly?: 'always' | 'narrow';
}

export function Button({
  label,
  icon,
  tone = 'quiet',
  iconOnly,
  className = '',
  disabled,
  onClick,
  ...props
}: ButtonProps): ReactElement {
  return (
    <button
      type="button"
      className={`button ${tone} ${className}`}
      title={iconOnly && label}
      // A button that is really disabled would drop the focus.
      aria-disabled={disabled}
      onClick={disabled ? (event) => event.preventDefault() : onClick}
      {...props}
    >
      {icon && <Icon name={icon} />}
      <span className={iconOnly && `unseen-${iconOnly}`}>{label}</span>
    </button>
  );
}
