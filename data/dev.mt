Clase vuestras notas por título, cita o medida.
Si vuestro ordenador pide permiso, introducir la contraseña de administrador.
Vuestros encuadres están mantenidos cuándo tú actualiza.
Las características experimentales pueden cambiar sin aviso.
El dinero está regresado al método de pago original.
Ningún resultado encontrado para "{consulta}".
Sacar cualquier aparato que no reconoces.
El importer mantiene las citas originales y etiquetas.
La conexión no es asegurar.
Puntas para estudiantes
Deletreando las equivocaciones están subrayadas en rojos.
Juego de vídeos dentro de la nota.
No pueden ver lo que la carpeta contiene.
Gracias Para confirmar vuestra dirección de correo electrónico.
Tipo el nombre de la etiqueta y la prensa Introducen.
La invitación ya ha sido aceptada.
 Necesitas al menos 500 MB de espacio de disco libre.
Cuándo  cambias planes,  pagas sólo la diferencia.
No selecciona esta opción en un ordenador público.
Como último recurso, reinicialización la aplicación a su default encuadres.
La alocución de la página original está salvada con la nota.
No lo recomendamos, porque la lima puede cambiar mientras  está siendo cargó.
Añadir una estrella a las limas que  utilizas más.
 Puedes importar notas de más otras aplicaciones.
Paga el saldo excepcional para reactivar sync.
Con fin-a-encriptación de fin, sólo  puedes leer vuestras notas.
 Quedas el dueño de todo que  cargas.
Las necesidades de base de datos para ser reparados.
Si el código no llega por mensaje de texto,  puedes pedir una llamada de teléfono.
Cada código de recuperación puede ser utilizado sólo una vez.
Abierto la panel de actividad para ver cambios recientes.
Esta prenda estuvo actualizada encima {cita}.
El signo-en la página abre en vuestro default navegador.
Todas las  limas están encriptadas en transit y en resto.
Vuestro fingerprint no fue reconocido.
Alertas de seguridad no pueden ser giradas fuera.
La aplicación te adviertes antes de que  elimina un número grande de limas.
El cache está aclarado automáticamente cuándo el disco es casi lleno.
 Puedes destacar texto en seis colores.
Si  moviste la carpeta, seleccionar su ubicación nueva.
 Puedes salvar la página llena o sólo una selección.
 Tienes el derecho de pedir una copia de vuestro dato.
 Puedes añadir números de página al footer.
No abre anexos de desconocidos senders.
 Puedes esconder completó tareas si la lista coge demasiado mucho tiempo.
Los administradores pueden desplegar la aplicación a muchos ordenadores inmediatamente.
 Compartimos dato con potestades sólo cuándo la ley lo requiere.
Voto para las ideas que te gusta más.
Las fotos pueden contener información aproximadamente dónde  estuvieron tomados.
 Puedes skip la visita y abrirlo más tarde.
Incapaz de conectar al servidor.
Esta acción no puede ser deshecha.
Vuestros fines de prueba en %d días.
  Lo quieres reemplazar?
Clase la basura por datar para encontrar elementos recientes.
La bóveda es una carpeta especial  para vuestros la mayoría de documentos sensibles.
Este formato no es apoyado.
Carpetas que  excluyes queda disponible en la web.
Esta página no existe o ha sido movido.
 Estamos preparando vuestra descarga.
Petición un reembolso
Enviar la contraseña a través de un canal diferente.
Redes de hotel a menudo terequieren para aceptar sus afecciones primero.
No tienes que extraer la lima de CREMALLERA primero.
Qué pasa a mis notas si  paro pagar?
Untitled Las notas están listadas por cita de creación.
Generar un acceso token en vuestros encuadres de cuenta.
El modo oscuro es más fácil en los ojos por la noche.
Tipo un guión y un espacial de empezar una lista.
Prensa Esc para cerrar la caja de diálogo.
Los enlaces con demasiado tráfico son temporalmente inutilizados.
Lista de atajos de teclado
Dos limas en la misma carpeta no puede tener el mismo nombre.
Cuándo el mismo párrafo está editado encima dos aparatos, la aplicación te pides qué texto para mantener.
Los usos de aplicación demasiada memoria.
Añadir el récord a vuestro DNS encuadres y espera unas cuantas horas.
La calidad del vídeo adapta a vuestra conexión.
Cada carpeta acaece una libreta separada .
Nada ha sido compartido contigo todavía.
No te cobraremos hasta que la prueba es encima.
Utilizando el dato móvil puede resultar en cargos adicionales.
Una nube gris significa que la lima está almacenada sólo on-line.
Escoger si la aplicación tendría que abrir cuándo  giras en vuestro ordenador.
Unlock La lima cuándo  acabas editar lo.
Exportó las limas no son encriptadas, así que les almacena cuidadosamente.
La instalación normalmente toma menos de dos minutos.
Una carpeta puede haber sólo un dueño.
Eliminando un grupo no elimina las cuentas de sus miembros.
Prueba girar de vuestro VPN para un momento.
La lima {filename} no podría ser abierto.
Si  añadiste la persona incorrecta, anular la invitación antes de que  lo aceptan.
Cambio entre cuentas
Mantener la aplicación abre hasta el cargar es completo.
Notas de acción y carpetas
Algunos elementos eran skipped porque  eran demasiado grandes.
Un icono rojo te dices que algo necesita vuestra atención.
El título no puede ser vacío.
Nuestros empleados no pueden abrir vuestras limas sin vuestro consentimiento.
 Dejaremos  sabes cuándo vuestras limas están a punto.
Pedir un citar si  necesitas más de doscientas licencias.
