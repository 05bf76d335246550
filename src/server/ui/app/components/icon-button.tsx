import { Icon, type IconName } from './icon.js';

interface Props {
  icon: IconName;
  label: string;
  isDisabled?: boolean;
  onClick(): void;
}

export function IconButton({ icon, label, isDisabled, onClick }: Props) {
  return (
    <button type="button" class="icon-button" title={label} aria-label={label} disabled={isDisabled} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
