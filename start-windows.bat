@echo off
rem Double-click to set up equipatrol, the first time, and to start its dashboard.
setlocal
set "CHECK=import sys; sys.exit(sys.version_info < (3, 11))"

set "PYTHON=py -3"
call %PYTHON% -c "%CHECK%" >nul 2>&1
if %errorlevel% equ 0 goto start
set "PYTHON=python"
call %PYTHON% -c "%CHECK%" >nul 2>&1
if %errorlevel% equ 0 goto start
echo Install Python 3.11 or later (64-bit) from python.org, then open this file again.
goto failed

:start
call %PYTHON% "%~dp0start.py" %*
if %errorlevel% equ 0 exit /b 0

:failed
rem Keeps the window open, so that the message can be read.
pause
exit /b 1
