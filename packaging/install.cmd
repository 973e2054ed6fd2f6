@echo off
rem Installs Wearout for this user alone. "install.cmd -Remove" takes it away again.
powershell -NoProfile -ExecutionPolicy Bypass -File "%~dp0install.ps1" %*
pause
