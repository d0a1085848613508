/* Debian's Wine lacks bcryptprimitives.dll, from which Rust takes this one function. It is for the tests alone. */
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, (ULONG)count); }
