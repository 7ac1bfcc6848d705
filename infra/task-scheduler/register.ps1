# The equivalent of infra/systemd for Windows' Task Scheduler: a Prefect server, a worker, and each study's deployments.
# NOT RUN: it follows Microsoft's documentation of the ScheduledTasks module, and Wine has no such module.
#
#   .\register.ps1 -Venv C:\Ekijo\venv -Study D:\studies\my-study    (as an administrator; again for each study)
param(
    [Parameter(Mandatory)] [string] $Venv,
    [Parameter(Mandatory)] [string] $Study,
    [pscredential] $Account = (Get-Credential -Message "The account that runs Ekijo and may write to the study")
)
$ErrorActionPreference = "Stop"
$scripts = Join-Path (Resolve-Path -LiteralPath $Venv).ProviderPath "Scripts"
$studyPath = (Resolve-Path -LiteralPath $Study).ProviderPath.TrimEnd("\")
$state = Join-Path $env:ProgramData "Ekijo"

# A task has no environment of its own, so Prefect reads its settings from .env in the working folder.
if (-not (Test-Path -LiteralPath "$state\.env")) {
    New-Item -ItemType Directory -Force -Path $state | Out-Null
    icacls $state /inheritance:r /grant "$($Account.UserName):(OI)(CI)F" "*S-1-5-32-544:(OI)(CI)F" | Out-Null
    if ($LASTEXITCODE) { throw "The folder $state could not be given to $($Account.UserName)." }
    $settings = Get-Content -LiteralPath "$PSScriptRoot\..\systemd\ekijo.env"
    $settings.Replace("/var/lib/ekijo", $state.Replace("\", "/")) | Set-Content -Encoding Ascii -LiteralPath "$state\.env"
}

function Register-EkijoTask($Name, $Program, $Arguments, $Trigger) {
    # The program itself is the action: to end a task is to end that one process, and a cmd.exe would leave it running.
    $action = New-ScheduledTaskAction -Execute "$scripts\$Program" -Argument $Arguments -WorkingDirectory $state
    # By default a task is ended after three days, and runs at a low priority.
    $settings = New-ScheduledTaskSettingsSet -ExecutionTimeLimit ([TimeSpan]::Zero) -Priority 5 -MultipleInstances IgnoreNew `
        -AllowStartIfOnBatteries -DontStopIfGoingOnBatteries -StartWhenAvailable
    Register-ScheduledTask -TaskPath "\Ekijo\" -TaskName $Name -Action $action -Trigger $Trigger -Settings $settings `
        -User $Account.UserName -Password $Account.GetNetworkCredential().Password -Force | Out-Null
}

# While one runs, a new start is ignored. So this starts it after a boot, and again if it has ended.
$everyMinute = New-ScheduledTaskTrigger -Once -At (Get-Date) -RepetitionInterval (New-TimeSpan -Minutes 1)
$afterBoot = New-ScheduledTaskTrigger -AtStartup
$afterBoot.Delay = "PT5M"
$deploy = "deploy " + (Split-Path -Leaf $studyPath)

Register-EkijoTask "server" "prefect.exe" "server start --host 127.0.0.1 --port 4200" $everyMinute
Register-EkijoTask "worker" "prefect.exe" "worker start --pool ekijo --type process --limit 1" $everyMinute
Register-EkijoTask $deploy "ekijo.exe" "serve `"$studyPath`" --work-pool ekijo" $afterBoot

Start-ScheduledTask -TaskPath "\Ekijo\" -TaskName "server"
Push-Location -LiteralPath $state
try { & "$scripts\prefect.exe" server status --wait --timeout 240 } finally { Pop-Location }
if ($LASTEXITCODE) { throw "Prefect's server does not answer. Start it by hand in $state to see why." }
Start-ScheduledTask -TaskPath "\Ekijo\" -TaskName $deploy
