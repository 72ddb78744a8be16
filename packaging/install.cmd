@echo off
rem Installs fieldapp for this user, with no network and no administrator. Surveys are not touched.
setlocal
set "TARGET=%LOCALAPPDATA%\Programs\fieldapp"
py -@VERSION@ -c "import sys; sys.exit(sys.maxsize < 2**32)"
if errorlevel 1 (
    echo This kit needs 64-bit Python @VERSION@, with its py launcher. Install that first.
    goto failed
)
py -@VERSION@ -m venv --clear "%TARGET%" || goto failed
"%TARGET%\Scripts\python.exe" -m pip install --no-index --find-links "%~dp0wheels" "fieldapp[archive]" || goto failed
copy /y "%~dp0fieldapp.ico" "%TARGET%\fieldapp.ico" >nul || goto failed
powershell -NoProfile -Command "$ErrorActionPreference = 'Stop'; $link = (New-Object -ComObject WScript.Shell).CreateShortcut((Join-Path ([Environment]::GetFolderPath('Desktop')) 'fieldapp.lnk')); $link.TargetPath = Join-Path $env:TARGET 'Scripts\fieldapp-window.exe'; $link.IconLocation = Join-Path $env:TARGET 'fieldapp.ico'; $link.Save()" || goto failed
echo fieldapp is installed, with a shortcut on the desktop.
pause
exit /b 0

:failed
echo fieldapp was not installed. If it is running, close it and try again.
pause
exit /b 1
