# Installs Wearout for this user alone, with a Start menu entry. -Remove takes it away again.
param([switch]$Remove)
$ErrorActionPreference = 'Stop'
$target = Join-Path $env:LOCALAPPDATA 'Programs\Wearout'
$shortcut = Join-Path ([Environment]::GetFolderPath('Programs')) 'Wearout.lnk'
$extension = 'HKCU:\Software\Classes\.wearout'
$kind = 'HKCU:\Software\Classes\Wearout.Project'

function Clear-Away($path) {
    if (Test-Path -LiteralPath $path) { Remove-Item -LiteralPath $path -Recurse -Force }
}

if (Get-Process -Name wearout, wearoutw -ErrorAction SilentlyContinue) {
    throw 'Close Wearout first.'
}
if ($Remove) {
    $target, $shortcut, $extension, $kind | ForEach-Object { Clear-Away $_ }
    Write-Host 'Wearout is removed. Your projects are untouched.'
    exit
}

# Copied aside first, so that a full disk leaves the installed release working.
New-Item -ItemType Directory -Force -Path (Split-Path $target) | Out-Null
Clear-Away "$target.new"
Copy-Item -LiteralPath $PSScriptRoot -Destination "$target.new" -Recurse
Clear-Away $target
Move-Item -LiteralPath "$target.new" -Destination $target

$program = Join-Path $target 'wearoutw.exe'
$link = (New-Object -ComObject WScript.Shell).CreateShortcut($shortcut)
$link.TargetPath = $program
$link.Save()
New-Item -Force -Path $extension -Value 'Wearout.Project' | Out-Null
New-Item -Force -Path "$kind\shell\open\command" -Value "`"$program`" `"%1`"" | Out-Null
Write-Host "Wearout is installed in $target. The command line is wearout.exe in that folder."
