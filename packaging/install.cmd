@echo off
rem Installs fieldapp for this user, with no network and no administrator. Surveys are not touched.
setlocal
set "TARGET=%LOCALAPPDATA%\Programs\fieldapp"
py -@VERSION@ -c "import sys; sys.exit(sys.maxsize < 2**32)"
if errorlevel 1 (
    echo This kit needs 64-bit Python @VERSION@, with its py launcher. Install that first.
    goto failed
)
rem A running program cannot be opened for writing, and would be left half deleted by the next step.
py -@VERSION@ -c "import os, pathlib; [p.open('ab').close() for p in pathlib.Path(os.environ['TARGET']).glob('Scripts/*.exe')]" 2>nul
if %errorlevel% neq 0 goto failed
py -@VERSION@ -m venv --clear "%TARGET%"
if %errorlevel% neq 0 goto failed
"%TARGET%\Scripts\python.exe" -m pip install --no-index --find-links "%~dp0wheels" "fieldapp[archive]"
if %errorlevel% neq 0 goto failed
copy /y "%~dp0fieldapp.ico" "%TARGET%\fieldapp.ico" >nul
if %errorlevel% neq 0 goto failed
powershell -NoProfile -Command "$ErrorActionPreference = 'Stop'; $link = (New-Object -ComObject WScript.Shell).CreateShortcut((Join-Path ([Environment]::GetFolderPath('Desktop')) 'fieldapp.lnk')); $link.TargetPath = Join-Path $env:TARGET 'Scripts\fieldapp-window.exe'; $link.IconLocation = Join-Path $env:TARGET 'fieldapp.ico'; $link.Save()"
if %errorlevel% neq 0 goto failed
echo fieldapp is installed, with a shortcut on the desktop.
pause
exit /b 0

:failed
echo fieldapp was not installed. If it is running, close it and try again.
pause
exit /b 1
