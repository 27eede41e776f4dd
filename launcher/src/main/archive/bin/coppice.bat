@echo off
rem Starts Coppice on a bundle's own Java, or else on the one in JAVA_HOME or on the PATH.
rem COPPICE_JAVA_OPTS adds flags for the JVM.
setlocal
set "LIB_DIR=%~dp0..\lib"
if exist "%~dp0..\runtime" set "JAVA_HOME=%~dp0..\runtime"
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
if defined JAVA_HOME (if not exist "%JAVA%" goto missing) else (where /q java || goto missing)

set "KIND=node"
if "%~1"=="simulate" set "KIND=batch"
if "%~1"=="" set "KIND=light"
if "%~1"=="play" set "KIND=light"
if "%~1"=="watch" set "KIND=light"
if "%~1"=="monitor" set "KIND=light"
if "%~1"=="demo" set "KIND=light"
if "%~1"=="asdb" set "KIND=batch"

set "COLLECTOR=-XX:+UseSerialGC"
if "%~1"=="simulate" set "COLLECTOR=-XX:+UseParallelGC"
rem Java refuses two collectors, so ours gives way to one in the options.
set GIVEN=- %JAVA_OPTS% %COPPICE_JAVA_OPTS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS% %_JAVA_OPTIONS%
set GIVEN=%GIVEN:"=%
if not "%GIVEN:+UseSerialGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseParallelGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseG1GC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseZGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseShenandoahGC=%"=="%GIVEN%" set "COLLECTOR="

"%JAVA%" "@%LIB_DIR%\all.options" "@%LIB_DIR%\%KIND%.options" %COLLECTOR% %JAVA_OPTS% %COPPICE_JAVA_OPTS% -jar "%LIB_DIR%\coppice.jar" %*
exit /b %ERRORLEVEL%

:missing
echo coppice: found no Java; install Java 17 or later, or set JAVA_HOME to it 1>&2
exit /b 1
