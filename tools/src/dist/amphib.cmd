@echo off
rem Runs the amphib command from a release archive, with the Java of JAVA_HOME or else of the PATH.
setlocal
set "AMPHIB_JAVA=java"
if defined JAVA_HOME set "AMPHIB_JAVA=%JAVA_HOME%\bin\java.exe"

rem A Java older than 25 refuses this flag.
"%AMPHIB_JAVA%" -XX:+UseCompactObjectHeaders -version >nul 2>&1
if errorlevel 1 (
  echo amphib: needs JDK 25 or newer. Install one from https://adoptium.net, or set JAVA_HOME to the one you have. 1>&2
  exit /b 1
)

"%AMPHIB_JAVA%" --add-modules jdk.incubator.vector --enable-native-access=ALL-UNNAMED %JAVA_OPTS% -jar "%~dp0..\libexec\amphib.jar" %*
exit /b %ERRORLEVEL%
