; A per-user installer around the Windows bundle: python packaging/bootstrap.py installer
; It needs no administrator. Surveys and the laptop's settings are elsewhere, and are never touched.
; Give makensis -DVERSION=..., -DBUNDLE=the bundle's folder and -DOUTPUT=the file to write.

; Debian's NSIS can make a 64-bit installer. The usual one for Windows makes 32-bit ones only.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
!include LogicLib.nsh

!define PROGRAM "$INSTDIR\program"
!define PREVIOUS "$INSTDIR\previous" ; the version that is being replaced, until the new one is whole
!define WINDOW "${PROGRAM}\fieldapp-window.exe"
!define CLASSES "Software\Classes"
!define FILE_TYPE "fieldapp.survey"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\fieldapp"

Name "fieldapp ${VERSION}"
OutFile "${OUTPUT}"
Icon "fieldapp.ico"
UninstallIcon "fieldapp.ico"
BrandingText " "
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
UninstallText "This removes fieldapp. Your surveys, their backups and this laptop's settings stay."

Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

!macro Refuse message
  MessageBox MB_OK|MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel 2
  Quit
!macroend

; Windows does not let a running program's file be opened for writing.
!macro RefuseIfRunning file
  ${If} ${FileExists} "${file}"
    ClearErrors
    FileOpen $0 "${file}" a
    ${If} ${Errors}
      !insertmacro Refuse "fieldapp is running. Close it and try again. Nothing was changed."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

!macro Prepare
  ; The folder is fixed, since what is in it gets deleted. The offline kit has another.
  StrCpy $INSTDIR "$LOCALAPPDATA\Programs\fieldapp-bundle"
  !insertmacro RefuseIfRunning "${WINDOW}"
  !insertmacro RefuseIfRunning "${PROGRAM}\fieldapp.exe"
  ${If} ${FileExists} "${PROGRAM}\*.fishdb"
    !insertmacro Refuse "There is a survey in ${PROGRAM}. Move it and its backups to another \
      folder, and try again. Nothing was changed."
  ${EndIf}
!macroend

!macro TellExplorerOfFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  !insertmacro Prepare
  MessageBox MB_OKCANCEL "Install fieldapp ${VERSION} for this user? It takes the place of any \
    version that is installed. Your surveys and settings stay as they are." /SD IDOK IDOK agreed
  Abort
  agreed:
FunctionEnd

Section
  ; An older version's files must not be left among the new ones.
  ${If} ${FileExists} "${PROGRAM}\*.*"
    RMDir /r "${PREVIOUS}"
    ClearErrors
    Rename "${PROGRAM}" "${PREVIOUS}"
    ${If} ${Errors}
      !insertmacro Refuse "Another program is using ${PROGRAM}. Close it and try again. Nothing \
        was changed."
    ${EndIf}
  ${EndIf}
  SetOutPath "${PROGRAM}"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  RMDir /r "${PREVIOUS}"

  SetOutPath "$PROFILE" ; the shortcuts start here, so that nothing is saved among the program's files
  CreateShortcut "$DESKTOP\fieldapp.lnk" "${WINDOW}"
  CreateShortcut "$SMPROGRAMS\fieldapp.lnk" "${WINDOW}"

  WriteRegStr HKCU "${CLASSES}\.fishdb" "" "${FILE_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "fieldapp survey"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" open "%1"'
  !insertmacro TellExplorerOfFileTypes

  WriteRegStr HKCU "${LISTING}" "DisplayName" "fieldapp"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "${WINDOW},0"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

; An upgrade that stops half way, as on a full disk, puts back the version that worked.
Function .onInstFailed
  SetOutPath "$INSTDIR"
  RMDir /r "${PROGRAM}"
  Rename "${PREVIOUS}" "${PROGRAM}"
FunctionEnd

Function un.onInit
  !insertmacro Prepare
FunctionEnd

Section Uninstall
  RMDir /r "${PROGRAM}"
  RMDir /r "${PREVIOUS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR" ; only if nothing else was put there
  Delete "$DESKTOP\fieldapp.lnk"
  Delete "$SMPROGRAMS\fieldapp.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.fishdb" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.fishdb"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey HKCU "${LISTING}"
  !insertmacro TellExplorerOfFileTypes
SectionEnd
