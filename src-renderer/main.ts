document.body.textContent = 'Tacit'
export {}
