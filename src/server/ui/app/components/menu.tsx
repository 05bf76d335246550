import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  items: readonly (readonly [label: string, choose: () => void])[];
  isDisabled?: boolean;
  children: ComponentChildren;
}

export function Menu({ items, isDisabled, children }: Props) {
  const [isOpen, setOpen] = useState(false);
  return (
    <div
      class="menu"
      onKeyDown={({ key }) => key === 'Escape' && setOpen(false)}
      onFocusOut={({ currentTarget, relatedTarget }) =>
        currentTarget.contains(relatedTarget as Node | null) || setOpen(false)
      }
    >
      <button class="button" aria-expanded={isOpen} disabled={isDisabled} onClick={() => setOpen(!isOpen)}>
        {children}
      </button>
      {isOpen && (
        // Safari gives no focus to a clicked button, which would close the menu before the click.
        <div class="menu-items" onMouseDown={(event) => event.preventDefault()} onClick={() => setOpen(false)}>
          {items.map(([label, choose]) => (
            <button key={label} onClick={choose}>
              {label}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
