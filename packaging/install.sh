#!/bin/sh
# Installs Wearout for this user alone. "install.sh --remove" takes it away again.
set -eu
here=$(cd "$(dirname "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
target=$data/wearout-program
link=$HOME/.local/bin/wearout
entry=$data/applications/wearout.desktop

clear_away() {
    [ ! -e "$1" ] || { chmod -R u+w "$1" && rm -rf "$1"; }
}

if [ "${1:-}" = --remove ]; then
    clear_away "$target"
    [ "$(readlink "$link" || true)" != "$target/wearout" ] || rm "$link"
    rm -f "$entry"
    echo "Wearout is removed. Your projects are untouched."
    exit
fi

# Copied aside first, so that a full disk leaves the installed release working.
mkdir -p "$data/applications" "$(dirname "$link")"
clear_away "$target.new"
cp -RP "$here" "$target.new"
chmod -R u+w "$target.new"
chmod +x "$target.new/wearout"
clear_away "$target"
mv "$target.new" "$target"
if [ -e "$link" ] && [ ! -L "$link" ]; then
    echo "$link is another file, and is left alone. The command is $target/wearout"
else
    ln -sf "$target/wearout" "$link"
    echo "The command is $link"
fi
if [ -f "$target/wearout.desktop" ]; then
    quoted=$(printf '%s' "$target/wearout" | sed -e 's/\\/\\\\\\\\/g' -e 's/["`$]/\\\\&/g' -e 's/%/%%/g')
    {
        grep -v -e '^Exec=' -e '^Icon=' "$target/wearout.desktop"
        printf 'Exec="%s" %%f\nIcon=%s\n' "$quoted" "$target/wearout.png"
    } > "$entry"
fi
echo "Wearout is installed in $target"
